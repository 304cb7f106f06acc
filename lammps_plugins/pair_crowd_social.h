// pair_style crowd/social: the social, body and friction forces between people.
//
//   f_ij = [A exp((r_ij - d) / B) + k g] n + kappa g ((v_j - v_i) . t) t,  g = max(r_ij - d, 0)
//
// and zero where the gap d - r_ij exceeds the reach, or a wall stands between the two.
#pragma once

#include "neighbours.h"

#include "pair.h"

namespace crowd {

class FixCrowdWalls;

// How hard the contacts make it to integrate someone's motion.
struct Rates {
  double damping = 0;           // 1/s, from friction
  double frequency_squared = 0; // 1/s^2, from the normal forces

  void cover(Rates other)
  {
    damping = std::max(damping, other.damping);
    frequency_squared = std::max(frequency_squared, other.frequency_squared);
  }
};

class PairCrowdSocial : public LAMMPS_NS::Pair {
 public:
  explicit PairCrowdSocial(LAMMPS_NS::LAMMPS *);
  ~PairCrowdSocial() override;
  void settings(int, char **) override;
  void coeff(int, char **) override;
  void init_style() override;
  double init_one(int, int) override;
  void setup() override;
  void compute(int, int) override;
  double memory_usage() override;

  // The pair style in use; an error names `user` if it is not this one.
  static PairCrowdSocial *find(LAMMPS_NS::LAMMPS *, const char *user);

  double strength = 0; // A, in N
  double range = 0;    // B, in m
  double body = 0;     // k, in N/m
  double friction = 0; // kappa, in kg/(m s)
  double reach = 0;    // in m
  bool fallen_push = false;
  const Kernel *kernel = nullptr;

  // At the last evaluation: bounds on the rates of a standing person and of all on this rank,
  // and the heaviest load among those.
  Rates rates(int i) const
  {
    const int row = neighbours.row(i);
    return {dampings[row], frequencies_squared[row]};
  }
  Rates worst;
  double heaviest = 0;

 private:
  double skin = 0.25, largest_radius = 0;
  Property<int> states;
  Property<double> loads;
  Neighbours neighbours;
  FixCrowdWalls *walls = nullptr;
  int walls_seen = -1;
  Sight sight;
  std::vector<float> dampings, frequencies_squared;
  std::vector<Stage> stages;
};

} // namespace crowd
