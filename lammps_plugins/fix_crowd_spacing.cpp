#include "fix_crowd_spacing.h"

#include "fix_crowd_clock.h"
#include "fix_crowd_walls.h"
#include "pair_crowd_social.h"

#include "comm.h"
#include "domain.h"
#include "neighbor.h"
#include "update.h"

using namespace LAMMPS_NS;

namespace crowd {

constexpr double LOOK_KEPT = 0.05;    // s
constexpr double CREEP = 0.1;         // m/s at which a queue closes up, however tight it is
constexpr double FURTHEST_LEADER = 5; // m between bodies
constexpr double SPACING_SKIN = 0.4;  // m

FixCrowdSpacing::FixCrowdSpacing(LAMMPS *lmp, int narg, char **arg) : FixCrowd(lmp, narg, arg)
{
  Arguments args = arguments(narg, arg);
  while (args.more()) {
    const std::string key = args.keyword({"time_gap", "standoff", "narrowness", "spread", "veer"});
    if (key == "time_gap") time_gap = args.non_negative();
    if (key == "standoff") standoff = args.non_negative();
    if (key == "narrowness") narrowness = args.positive();
    if (key == "veer") veer = args.non_negative();
    if (key == "spread") spread = args.non_negative();
  }
  if (narrowness < 1) args.fail("narrowness must be 1 or more");
  comm_forward = 2;
}

void FixCrowdSpacing::init()
{
  FixCrowd::init();
  allow_only_one();
  desire = earlier<FixCrowdDesire>("crowd/desire");
  pair = PairCrowdSocial::find(lmp, style);
  walls = find_fix<FixCrowdWalls>(modify);
  walls_seen = -1;
  speeds.find(lmp, "speed");
  forwards.find(lmp, "forward");
  leftwards.find(lmp, "leftward");

  // A leader beyond this slows nobody, so it changes nothing that the fastest may have left by the
  // time that a run is resumed.
  double fastest = 0;
  for (int i = 0; i < atom->nlocal; ++i) fastest = std::max(fastest, speeds.values()[i]);
  MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, world);
  reach = std::clamp(standoff + time_gap * fastest + 0.01, double(NOTICE), FURTHEST_LEADER);
  neighbours.reset({pair->kernel->lanes, reach, SPACING_SKIN, largest_radius, pair->fallen_push});
  need_ghosts(2 * largest_radius + reach);
  if (domain->xperiodic && domain->xprd <= 2 * neighbours.range())
    error->all(FLERR, "fix crowd/spacing: a periodic box must be longer than {:.3g} m",
               2 * neighbours.range());
}

bool FixCrowdSpacing::look_if_due()
{
  const double now = clock->now() + INSTANT;
  const bool is_due = std::floor(now / LOOK_KEPT) != std::floor((now - update->dt) / LOOK_KEPT);
  if (is_due) look();
  return is_due;
}

void FixCrowdSpacing::look()
{
  People people = crowd();
  wanted.assign(people.all, {});
  for (int i = 0; i < people.own; ++i)
    if (walks(people.state[i])) {
      const Wish wish = desire->steered(people, i);
      wanted[i] = wish.speed * wish.direction;
    }
  comm->forward_comm(this);
  people.v = wanted.data();

  if (walls && walls->refresh(sight, walls_seen, neighbours.range() + SPACING_SKIN))
    neighbours.expire();
  neighbours.update(people, sight, neighbor->lastcall);
  for (auto *values : {&gaps, &crowded_ahead, &crowded_left, &urges})
    values->resize(neighbours.padded_rows());
  pair->kernel->look(neighbours.input({}), {float(narrowness), float(reach)},
                     {gaps.data(), crowded_ahead.data(), crowded_left.data(), urges.data()});

  for (int row = 0; row < neighbours.rows(); ++row) {
    const int i = neighbours.person(row);
    const double speed = length(wanted[i]);
    const double pace =
        time_gap > 0 ? std::min(speed, std::max((gaps[row] - standoff) / time_gap, CREEP)) : speed;
    const Vec way{std::max(pace - spread * crowded_ahead[row], 0.0),
                  pace * std::clamp(veer * urges[row], -1.0, 1.0) - spread * crowded_left[row]};
    const double size = length(way), share = size > speed ? speed / size : 1;
    forwards.values()[i] = share * way.x, leftwards.values()[i] = share * way.y;
  }
}

int FixCrowdSpacing::pack_forward_comm(int count, int *list, double *buffer, int, int *)
{
  for (int k = 0; k < count; ++k)
    buffer[2 * k] = wanted[list[k]].x, buffer[2 * k + 1] = wanted[list[k]].y;
  return 2 * count;
}

void FixCrowdSpacing::unpack_forward_comm(int count, int first, double *buffer)
{
  for (int k = 0; k < count; ++k) wanted[first + k] = Vec{buffer[2 * k], buffer[2 * k + 1]};
}

double FixCrowdSpacing::memory_usage()
{
  return neighbours.bytes() + (sizeof(Triple) + 4.0 * sizeof(float)) * double(wanted.size());
}

} // namespace crowd
