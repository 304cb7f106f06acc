format: 1
model: threshold
replicates: 3
lattice: {size: [9, 9]}
sweep:
  lattice.stressed: [5, 12]
