#include "fix_crowd_move.h"

#include "fix_crowd_clock.h"
#include "streaming.h"

#include "neighbor.h"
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

Vec FixCrowdMove::before(const People &people, int i) const
{
  return people.x[i] - update->dt * people.v[i];
}

FOR_EACH_VECTOR_UNIT static void kick_and_drift(long count, const float *__restrict mobility,
                                                const double *__restrict f, double *__restrict v,
                                                double *__restrict x, double kick, double drift)
{
  if (drift == 0) {
    for (long k = 0; k < count; ++k) v[k] += kick * mobility[k] * f[k];
    return;
  }
  for (long k = 0; k < count; ++k) {
    v[k] += kick * mobility[k] * f[k];
    x[k] += (mobility[k] > 0 ? drift : 0.0) * v[k];
  }
}

// Every third component is zero, so the sums of two neighbours hold each speed and nothing larger.
FOR_EACH_VECTOR_UNIT static std::int64_t top_speed_squared(long count, const double *v)
{
  std::int64_t top = 0;
  for (long k = 0; k < count - 1; ++k)
    top = std::max(top, bits_of(v[k] * v[k] + v[k + 1] * v[k + 1]) & INT64_MAX);
  return top;
}

// Gives the highest speed on this rank afterwards.
double FixCrowdMove::advance(double kick, double drift)
{
  const People people = crowd();
  if (roll.changed(people, people.own, neighbor->lastcall)) {
    mobility.resize(3L * people.own);
    for (int i = 0; i < people.own; ++i) {
      const bool moves = walks(people.state[i]) && applies_to(people, i);
      mobility[3L * i] = mobility[3L * i + 1] = moves ? 1 / float(people.mass[i]) : 0;
    }
  }

  // In pieces, so that the second loop finds the velocities in the cache.
  constexpr int PIECE = 512;
  std::int64_t top = 0;
  for (int i = 0; i < people.own; i += PIECE) {
    const long count = 3 * std::min(PIECE, people.own - i);
    kick_and_drift(count, &mobility[3L * i], &people.f[i].x, &people.v[i].x, &people.x[i].x, kick,
                   drift);
    top = std::max(top, top_speed_squared(count, &people.v[i].x));
  }
  if (!std::isfinite(from_bits(top)))
    error->one(FLERR, Error::NOLASTLINE, "At {:.6g} s a force or a velocity is not a number",
               clock->now());
  return std::sqrt(from_bits(top));
}

void FixCrowdMove::setup(int)
{
  roll.forget();
  clock->note_speed(advance(0, 0));
}

void FixCrowdMove::initial_integrate(int)
{
  last_step = update->dt * advance(update->dt / 2, update->dt);
  walked += last_step;
}

void FixCrowdMove::final_integrate() { clock->note_speed(advance(update->dt / 2, 0)); }

} // namespace crowd
