// fix crowd/desire: the force m (v_d e - v) / tau that takes people where they want to go.
#pragma once

#include "fix_crowd.h"

namespace crowd {

class FixCrowdExits;
class FixCrowdPanic;

struct Wish {
  Vec direction; // e: a unit vector, or zero with nowhere to go
  double speed;  // v_d, in m/s
};

class FixCrowdDesire : public FixCrowd {
 public:
  FixCrowdDesire(LAMMPS_NS::LAMMPS *, int, char **);
  int setmask() override;
  void init() override;
  void setup(int) override;
  void post_force(int) override;

  Wish wish(const People &, int i) const;
  bool seeks_exit(const People &people, int i) const { return goals[people.type[i]].to_exit; }

 private:
  struct Goal {
    bool given = false, to_exit = false;
    Vec direction;
    std::vector<int> exits; // none means any
  };

  Vec toward_exit(const People &, int i, const Goal &) const;
  void pull(double lag);

  double relaxation = 0;
  std::vector<Goal> goals; // by atom type
  Property<double> speeds, delays;
  FixCrowdExits *exits = nullptr;
  FixCrowdPanic *panic = nullptr;
};

} // namespace crowd
