// The listed pairs that a wall parts now, or may part before their list is renewed.
#pragma once

#include "people.h"
#include "sight.h"

#include <vector>

namespace crowd {

class Guards {
 public:
  // One person's slots in a packed list: `count` of them, `stride` apart, from `first` on.
  struct Row {
    int person, count;
    long first, stride;
  };

  void clear() { pairs.clear(); }
  // For a list that holds until people have moved by `skin` metres.
  void add(const People &, const Sight &, double skin, Row, const int *neighbours,
           const float *contacts);
  // Empties the slots of those who are parted at present, and restores the others.
  void part(const People &, const Sight &, float *contacts) const;

 private:
  struct Pair {
    long slot;
    int person, neighbour, wall;
    float contact;
  };

  std::vector<Pair> pairs;
};

} // namespace crowd
