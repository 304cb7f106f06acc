#include "fix_crowd_move.h"

#include "fix_crowd_clock.h"

#include "update.h"

using namespace LAMMPS_NS;

namespace crowd {

FixCrowdMove::FixCrowdMove(LAMMPS *lmp, int narg, char **arg) : FixCrowd(lmp, narg, arg)
{
  Arguments args = arguments(narg, arg);
  if (args.more()) args.fail("takes no argument, but was given '" + args.word() + "'");
  time_integrate = 1;
}

int FixCrowdMove::setmask() { return FixConst::INITIAL_INTEGRATE | FixConst::FINAL_INTEGRATE; }

void FixCrowdMove::init()
{
  FixCrowd::init();
  allow_only_one();
}

void FixCrowdMove::setup(int) { kick(0); }

void FixCrowdMove::initial_integrate(int)
{
  const People people = crowd();
  const double dt = update->dt, half = dt / 2;
  before.resize(people.own);
  Vec *const from = before.data();
  double fastest = 0;
  for (int i = 0; i < people.own; ++i) {
    from[i] = people.x[i];
    if (!walks(people.state[i]) || !applies_to(people, i)) continue;
    const Vec v = Vec(people.v[i]) + (half / people.mass[i]) * people.f[i];
    people.v[i] = v;
    people.x[i] = from[i] + dt * v;
    fastest = std::max(fastest, squared(v));
  }
  last_step = dt * std::sqrt(fastest);
  walked += last_step;
}

void FixCrowdMove::final_integrate() { kick(update->dt / 2); }

void FixCrowdMove::kick(double seconds)
{
  const People people = crowd();
  const double *const load = loads.values();
  double fastest = 0, sum = 0, heaviest = 0;
  for (int i = 0; i < people.own; ++i) {
    heaviest = std::max(heaviest, load[i]);
    if (!walks(people.state[i]) || !applies_to(people, i)) continue;
    const Vec v = Vec(people.v[i]) + (seconds / people.mass[i]) * people.f[i];
    people.v[i] = v;
    fastest = std::max(fastest, squared(v));
    sum += squared(v);
  }
  // A maximum passes over NaN, and a sum does not.
  if (!std::isfinite(sum))
    error->one(FLERR, Error::NOLASTLINE, "At {:.6g} s a force or a velocity is not a number",
               clock->now());
  clock->note_speed(std::sqrt(fastest));
  clock->note_load(heaviest);
}

} // namespace crowd
