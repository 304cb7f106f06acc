format: 1
title: Falls at the running of the bulls, San Fermín
description: >-
  Runners in a corridor of 50 m by 5 m trip over each other, after Cornes, Frank and Dorso,
  "Microscopic dynamics at the Running of the Bulls (San Fermín Festival) in the context of the
  Social Force Model".
seed: 1
replicates: 4
paper_replicates: 100
duration: 35
geometry:
  walkable: [[0, 0], [50, 0], [50, 5], [0, 5]]
  exits:
    bullring: [[50, 0], [50, 5]]
crowd:
  runners:
    density: 2
    desired_speed: 3
forces: {preset: dorso}
falls: {preset: calibrated}
output: {interval: 0.125, keep: first}
sweep:
  crowd.runners.density: [0.5, 1, 1.5, 2, 2.5, 3]
  crowd.runners.desired_speed: [3, 5]
