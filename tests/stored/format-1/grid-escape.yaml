format: 1
model: grid-escape
replicates: 3
lattice:
  people: 6
  map: |
    #######
    #.....#
    #..#..E
    #.....#
    #######
