# crowdtools calibrate workflows/calibrations/walking.yaml
#
# The walking preset, fitted to five laboratory runs. Three more are held out: uo-070-180-180,
# uo-180-180-120 and UNI_CORR_500_01. The figures are those of data/published/juelich-runs.csv.
format: 1
title: The walking preset
scenarios: juelich
vary:
  forces.time_gap: {min: 0.35, max: 0.7, start: 0.52}
  forces.standoff: {min: 0.15, max: 0.35, start: 0.25}
  forces.narrowness: {min: 1.8, max: 3.0, start: 2.4}
  forces.spread: {min: 0.35, max: 0.9, start: 0.62}
  crowd.people.desired_speed.mean: {min: 1.32, max: 1.52, start: 1.42}
search: {generations: 4, candidates: 12, replicates: 1}
check: {replicates: 6, probes: 4}
targets:
  - {at: {variant: uo-050-180-180}, column: flow_line, value: 1.280}
  - {at: {variant: uo-050-180-180}, column: density_area, value: 0.516}
  - {at: {variant: uo-050-180-180}, column: speed_area, value: 1.354}
  - {at: {variant: uo-100-180-180}, column: flow_line, value: 2.442}
  - {at: {variant: uo-100-180-180}, column: density_area, value: 1.121}
  - {at: {variant: uo-100-180-180}, column: speed_area, value: 1.211}
  - {at: {variant: uo-180-180-180}, column: flow_line, value: 2.905}
  - {at: {variant: uo-180-180-180}, column: density_area, value: 1.645}
  - {at: {variant: uo-180-180-180}, column: speed_area, value: 0.984}
  - {at: {variant: uo-180-180-070}, column: flow_line, value: 1.876}
  - {at: {variant: uo-180-180-070}, column: density_area, value: 2.920}
  - {at: {variant: uo-180-180-070}, column: speed_area, value: 0.380}
  - {at: {variant: 040_c_56_h-}, column: flow_line, value: 1.160}
  - {at: {variant: uo-070-180-180}, column: flow_line, value: 1.598, held_out: true}
  - {at: {variant: uo-070-180-180}, column: density_area, value: 0.669, held_out: true}
  - {at: {variant: uo-070-180-180}, column: speed_area, value: 1.340, held_out: true}
  - {at: {variant: uo-180-180-120}, column: flow_line, value: 2.467, held_out: true}
  - {at: {variant: uo-180-180-120}, column: density_area, value: 2.012, held_out: true}
  - {at: {variant: uo-180-180-120}, column: speed_area, value: 0.688, held_out: true}
  - {at: {variant: UNI_CORR_500_01}, column: flow_line, value: 2.119, held_out: true}
  - {at: {variant: UNI_CORR_500_01}, column: density_area, value: 0.297, held_out: true}
  - {at: {variant: UNI_CORR_500_01}, column: speed_area, value: 1.426, held_out: true}
