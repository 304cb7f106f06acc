format: 1
title: Falls at the running of the bulls, San Fermín
description: >-
  Runners in a corridor of 50 m by 5 m trip over each other, after Cornes, Frank and Dorso,
  "Microscopic dynamics at the Running of the Bulls (San Fermín Festival) in the context of the
  Social Force Model".
seed: 1
replicates: 10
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

figures:
  snapshots:
    kind: snapshots
    title: The corridor after 15 s (figure 9)
    where: {crowd.runners.density: [1, 2]}
    times: 15
  fallen-share:
    kind: sweep
    title: The share who fall (figure 10)
    measure: fallen_share
    along: crowd.runners.density
  clusters:
    kind: curves
    title: Clusters of the fallen (figure 11)
    measure: [clusters_small, clusters_medium, clusters_big]
    where: {crowd.runners.density: 2}
  avalanches:
    kind: histogram
    title: The largest avalanche (figure 12)
    measure: largest_avalanche
    where: {crowd.runners.density: [2, 3]}
    panels: crowd.runners.density
    bin: 5
  fallen-and-out:
    kind: curves
    title: The fallen, and those who have left
    measure: [fallen, exited]
    where: {crowd.runners.density: [1, 2, 3]}
  video:
    kind: video
    title: Measured like the videos (figures 4 to 8 and A.13)
    where: {crowd.runners.density: 3, crowd.runners.desired_speed: 5}

findings:
  F1:
    claim: The share who fall rises with density, and with desired speed.
    paper: Figure 10. It rises throughout, and is higher at 5 m/s than at 3 m/s.
    checks:
      - {measure: fallen_share, along: crowd.runners.density, trend: rises}
      - measure: fallen_share
        where: {crowd.runners.density: [1, 2, 3], crowd.runners.desired_speed: 5}
        above: {crowd.runners.desired_speed: 3}
  F2:
    claim: Next to nobody falls at 1 person/m² and 3 m/s.
    paper: Figure 9. No fall.
    where: {crowd.runners.density: 1, crowd.runners.desired_speed: 3}
    checks:
      - {measure: fallen_share, at_most: 0.03}
  F3:
    claim: >-
      At 2 people/m² and 3 m/s one big cluster forms; at 5 m/s about six, and more small and
      medium ones.
    paper: Figure 11. One, and six.
    where: {crowd.runners.density: 2, crowd.runners.desired_speed: 5}
    checks:
      - {measure: clusters_big, where: &slow {crowd.runners.desired_speed: 3}, between: [0.5, 1.5]}
      - {measure: clusters_big, between: [4.5, 7.5]}
      - {measure: clusters_small, above: *slow}
      - {measure: clusters_medium, above: *slow}
  F4:
    claim: At 2 people/m² the largest avalanche is at most 5 at 3 m/s, and reaches 15 to 17 at 5 m/s.
    paper: Figure 12a, in bins of 5 people. Up to 5, and up to 15 or 17.
    where: {crowd.runners.density: 2, crowd.runners.desired_speed: 5}
    checks:
      - {measure: largest_avalanche, where: *slow, statistic: p95, at_most: 5}
      - {measure: largest_avalanche, statistic: p95, between: [15, 20]}
  F5:
    claim: At 3 people/m² the largest avalanche is mostly 10 to 15, at either speed.
    paper: Figure 12b. Mainly 10 to 15.
    where: {crowd.runners.density: 3, crowd.runners.desired_speed: 5}
    checks:
      - {measure: largest_avalanche, where: *slow, share_between: [10, 15], at_least: 0.5}
      - {measure: largest_avalanche, share_between: [10, 15], at_least: 0.5}
  F6:
    claim: Most people fall beside someone already fallen.
    paper: Figure 6. About 40 of 50 in the video of the dense crowd.
    where: {crowd.runners.density: [2, 3]}
    checks:
      - {measure: near_fallen_share, at_least: 0.5}
