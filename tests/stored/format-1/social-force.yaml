format: 1
title: A small hall
replicates: 2
duration: 12
geometry:
  walkable: [[0, 0], [6, 0], [6, 4], [0, 4]]
  walls: [[[3, 0], [3, 1.5]]]
  exits:
    east: [[6, 1], [6, 3]]
crowd:
  visitors:
    area: [[0, 0], [3, 0], [3, 4], [0, 4]]
    count: 12
    desired_speed: {mean: 1.34, sd: 0.26, min: 0.5, max: 2.2}
forces: {preset: dorso, body: 1.2e5}
falls: {preset: printed}
panic: {contagion: 0.02, source: centre}
measure:
  lines: {door: [[5, 0], [5, 4]]}
  areas: {front: [[3, 0], [6, 0], [6, 4], [3, 4]]}
output: {interval: 0.5, keep: first}
sweep:
  falls.interval: [0.5, 5]
