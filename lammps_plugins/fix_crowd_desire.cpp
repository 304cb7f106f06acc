#include "fix_crowd_desire.h"

#include "fix_crowd_clock.h"
#include "fix_crowd_exits.h"
#include "fix_crowd_panic.h"
#include "fix_crowd_walls.h"

#include "update.h"

using namespace LAMMPS_NS;

namespace crowd {

FixCrowdDesire::FixCrowdDesire(LAMMPS *lmp, int narg, char **arg)
    : FixCrowd(lmp, narg, arg), goals(atom->ntypes + 1)
{
  Arguments args = arguments(narg, arg);
  while (args.more()) {
    if (args.keyword({"relaxation", "goal"}) == "relaxation") {
      relaxation = args.positive();
      continue;
    }
    Goal &goal = goals[args.named("the type of a goal").whole(1, atom->ntypes)];
    goal = {true, args.named("a goal").one_of({"direction", "exits"}) == "exits", {}, {}};
    if (!goal.to_exit) {
      goal.direction = unit(args.named("a direction").point());
      continue;
    }
    goal.exits.resize(args.named("the number of exits").whole(1, 100000));
    for (int &exit : goal.exits) exit = int(args.named("an exit").whole(1, 100000)) - 1;
  }
  args.require({"relaxation"});
  for (int type = 1; type <= atom->ntypes; ++type)
    if (!goals[type].given) args.fail("type " + std::to_string(type) + " has no goal");
}

int FixCrowdDesire::setmask() { return FixConst::POST_FORCE; }

void FixCrowdDesire::init()
{
  FixCrowd::init();
  allow_only_one();
  speeds.find(lmp, "speed");
  delays.find(lmp, "delay");
  if (find_fix<FixCrowdWalls>(modify)) earlier<FixCrowdWalls>("crowd/walls");
  exits = find_fix<FixCrowdExits>(modify);
  panic = find_fix<FixCrowdPanic>(modify);
  clock->limit_step(relaxation / 25);

  const int count = exits ? int(exits->exits.size()) : 0;
  if (panic && panic->flees_to_exit && !count)
    error->all(FLERR, "fix crowd/panic: 'flee exit' needs a fix crowd/exits with an exit");
  for (Goal &goal : goals) {
    for (int exit : goal.exits)
      if (exit >= count) error->all(FLERR, "fix crowd/desire: there is no exit {}", exit + 1);
    // For those with a direction, should panic send them to an exit.
    if (!goal.to_exit) {
      goal.exits.clear();
      for (int exit = 0; exit < count; ++exit) goal.exits.push_back(exit);
    }
  }
}

inline Vec FixCrowdDesire::toward_exit(const People &people, int i, const Goal &goal) const
{
  const Vec p = people.x[i];
  Vec best;
  double least = NEVER;
  for (int k : goal.exits) {
    const Exit &exit = exits->exits[k];
    if (!exit.span.holds(clock->now())) continue;
    const Vec way = exit.aim(p, people.radius[i]) - p;
    if (squared(way) < least) least = squared(best = way);
  }
  return unit(best);
}

Wish FixCrowdDesire::wish(const People &people, int i) const
{
  const Goal &goal = goals[people.type[i]];
  if (people.state[i] == PANIC && panic)
    return {panic->flees_to_exit ? toward_exit(people, i, goal) : panic->away(people.x[i]),
            panic->speed(i)};
  const double delay = delays.values()[i];
  const bool waits = delay > 0 && clock->now() < delay;
  return {goal.to_exit ? toward_exit(people, i, goal) : goal.direction,
          waits ? 0 : speeds.values()[i]};
}

void FixCrowdDesire::setup(int) { pull(0); }

void FixCrowdDesire::post_force(int) { pull(update->dt / 2); }

// The velocity at hand lags the positions by `lag` seconds. Solving for the force with the
// velocity that it will itself bring about keeps the approach to v_d accurate to second order.
void FixCrowdDesire::pull(double lag)
{
  const People people = crowd();
  const double rate = 1 / relaxation, scale = 1 / (1 + lag * rate);
  for (int i = 0; i < people.own; ++i) {
    if (!walks(people.state[i]) || !applies_to(people, i)) continue;
    const Wish wanted = wish(people, i);
    const Vec desire = people.mass[i] * rate * (wanted.speed * wanted.direction - people.v[i]);
    people.f[i] = scale * (Vec(people.f[i]) + desire);
  }
}

} // namespace crowd
