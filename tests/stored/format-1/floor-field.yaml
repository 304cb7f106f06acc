format: 1
model: floor-field
replicates: 3
lattice:
  size: [8, 8]
  people: 15
  stampede: {cell: [4, 3], start: 2, duration: 5}
