format: 1
title: Some avoid the queue
description: >-
  Modelled on RiMEA test 11. A thousand people start in the west of a room of 30 m by 20 m with two
  exits of 1 m in its north wall. The test suite checks that most take the nearer.
replicates: 2
paper_replicates: 5
duration: 600
forces: {preset: walking}
output: {interval: 1, keep: first}
geometry:
  walkable: [[0, 0], [30, 0], [30, 20], [0, 20]]
  exits:
    near: &near [[18, 20], [19, 20]]
    far: &far [[26, 20], [27, 20]]
crowd:
  people: {count: 1000, area: [[0, 0], [17, 0], [17, 20], [0, 20]]}
measure:
  lines: {near: *near, far: *far}
sweep:
  crowd.people.choice: [nearest, quickest]

figures:
  times: {kind: sweep, measure: t100, along: crowd.people.choice}
  snapshots: {kind: snapshots, times: [60]}

findings:
  RiMEA 11:
    claim: Both exits are used when people weigh the queues, and the room is then empty sooner.
    where: {crowd.people.choice: quickest}
    checks:
      - {measure: flow_near, at_least: 1}
      - {measure: flow_far, at_least: 0.2}
      - {measure: t100, below: {crowd.people.choice: nearest}}
