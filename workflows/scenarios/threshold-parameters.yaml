format: 1
title: What the critical mass of stress depends on
description: >-
  The threshold study again, with one of three numbers changed at a time: how widely the first
  stressed are spread, and the mean and the deviation of people's thresholds.
model: threshold
seed: 1
replicates: 30
paper_replicates: 300
output: {keep: none}
sweep:
  - lattice.stressed: &counts [2, 4, 6, 8, 10, 12, 14, 17, 20]
    lattice.spread: [1.5, 2.6, 4, 6]
  - lattice.stressed: *counts
    lattice.threshold.mean: [5, 6, 8]
  - lattice.stressed: *counts
    lattice.threshold.sd: [0, 1, 2]

figures:
  spread:
    <<: &curve {kind: sweep, measure: full_panic, along: lattice.stressed}
    title: The spread of the first stressed
    where: {lattice.threshold.mean: 7, lattice.threshold.sd: 0.5}
  mean:
    <<: *curve
    title: The mean threshold
    where: {lattice.spread: 2.6, lattice.threshold.sd: 0.5}
  deviation:
    <<: *curve
    title: The deviation of the thresholds
    where: {lattice.spread: 2.6, lattice.threshold.mean: 7}
