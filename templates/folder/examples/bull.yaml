# yaml-language-server: $schema=../scenario.schema.json
format: 1
title: A bull runs down a street
duration: 8
geometry:
  walkable: [[0, 0], [60, 0], [60, 8], [0, 8]]
crowd:
  bull: {positions: [[2, 4]], radius: 0.6, mass: 550, goal: {direction: [1, 0]}}
  watchers:
    area: [[3, 0], [40, 0], [40, 8], [3, 8]]
    density: 0.7
    desired_speed: 0
panic: {contagion: 0.1, source: [2, 4], source_radius: 4}
template: bull.lmp.j2
params: {speed: 5}  # m/s
