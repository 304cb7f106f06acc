// fix crowd/desire: the force m (v_d e - v) / tau that takes people where they want to go.
#pragma once

#include "fix_crowd.h"
#include "routes.h"

namespace crowd {

class FixCrowdPanic;
class FixCrowdSidestep;
class FixCrowdSpacing;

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

  // These are for this rank's own people.
  Wish wish(const People &, int i) const;
  Wish steered(const People &, int i) const; // with the turn of a sidestep
  // Makes a change of state count at once. Otherwise it does within 0.02 s, or after a booked time.
  void renew_wish(const People &, int i) const;
  bool seeks_exit(const People &, int i) const;
  // The way to their exit, looked up afresh.
  Bearing bearing(const People &, int i) const;
  const Routes &routes(int type) const { return goals[type].routes; }

 private:
  struct Goal {
    bool given = false, to_exit = false;
    Vec direction;
    std::vector<int> exits;
    Routes routes; // with none, the exits are in plain sight
  };

  void read_ways(const std::string &path);
  Vec nearest_exit(const People &, int i, const Goal &, int &exit) const;
  Vec toward_exit(const People &, int i, const Goal &) const;
  void find_ways(bool for_everyone);
  bool renew_plain_wishes(const People &) const;
  void renew_wishes();
  void pull(double lag);

  double relaxation = 0, longest_kept = 0, renewed = 0;
  bool follows_booked_time = true;
  std::vector<Goal> goals; // by atom type
  std::map<std::string, WayField> fields;
  int last_routed_exit = -1;
  Property<double> speeds, delays, ways_x, ways_y, way_ends, wishes_x, wishes_y;
  Property<int> choices;
  FixCrowdExits *exits = nullptr;
  FixCrowdPanic *panic = nullptr;
  FixCrowdSidestep *sidestep = nullptr;
  FixCrowdSpacing *spacing = nullptr;
};

} // namespace crowd
