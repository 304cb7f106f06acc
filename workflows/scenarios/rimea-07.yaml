format: 1
title: Walked speeds follow the law
description: >-
  Modelled on RiMEA test 7. Fifty people with drawn speeds cross a wide floor. The test suite checks
  the speed of each.
replicates: 2
paper_replicates: 10
duration: 10
forces: {preset: walking}
output: {interval: 0.3, keep: first}
geometry:
  walkable: [[0, 0], [40, 0], [40, 200], [0, 200]]
crowd:
  people:
    count: 50
    area: [[1, 0], [3, 0], [3, 200], [1, 200]]
    placement: lattice
    goal: {direction: [1, 0]}
    desired_speed: {mean: 1.34, sd: 0.26, min: 0.5, max: 2.2}
settle: 2
measure:
  areas: {floor: [[0, 0], [40, 0], [40, 200], [0, 200]]}

figures:
  speeds: {kind: histogram, measure: speed_floor}

findings:
  RiMEA 7:
    claim: The mean walked speed is that of the law, to within three standard errors of 100 people.
    checks:
      - {measure: speed_floor, between: [1.26, 1.42]}
