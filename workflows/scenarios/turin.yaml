format: 1
title: Panic in Piazza San Carlo, Turin
description: >-
  A false alarm spreads through 925 people who watch a screen, after Frank, Cornes and Dorso,
  "The panic contagion probability during an evacuation process".
seed: 1
replicates: 4
paper_replicates: 60
settle: 10
duration: 20
geometry:
  walkable: [[0, 0], [21, 0], [21, 21], [0, 21]]
crowd:
  fans:
    count: 925
    placement: lattice
    radius: 0.3
    desired_speed: 0.5
    goal: {direction: [-1, 0]}
forces: {preset: dorso, reach: 0.6}
panic: {contagion: 0.02, radius: 2, source: centre, flee: source}
output: {interval: 0.25, keep: first}
sweep:
  panic.contagion: [0, 0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.06, 0.09, 0.1]
  panic.radius: [2, 4, 6]
