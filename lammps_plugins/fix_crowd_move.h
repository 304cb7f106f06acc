// fix crowd/move: velocity Verlet for those who walk. Everyone else stays where they are.
#pragma once

#include "fix_crowd.h"

namespace crowd {

class FixCrowdMove : public FixCrowd {
 public:
  FixCrowdMove(LAMMPS_NS::LAMMPS *, int, char **);
  int setmask() override;
  void init() override;
  void setup(int) override;
  void initial_integrate(int) override;
  void final_integrate() override;

  // Where this rank's walkers were before this step. It holds during post_integrate().
  std::vector<Vec> before;
  // In metres: nobody on this rank has moved further, in the last step and in all.
  double last_step = 0, walked = 0;

 private:
  void kick(double seconds);
};

} // namespace crowd
