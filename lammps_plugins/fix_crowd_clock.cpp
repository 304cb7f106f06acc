#include "fix_crowd_clock.h"

#include "ranks.h"

#include "comm.h"
#include "domain.h"
#include "output.h"
#include "timer.h"
#include "update.h"

using namespace LAMMPS_NS;

namespace crowd {

// Velocity Verlet is stable while (omega dt)^2 + 2 gamma dt < 4, for a frequency omega and a
// damping rate gamma. The automatic step keeps the worst-placed person within these shares.
constexpr double DAMPING_PER_STEP = 1.2; // gamma dt
constexpr double PHASE_PER_STEP = 0.5;   // omega dt
constexpr double RANGE_PER_STEP = 0.25;  // v dt / B, so that no collision is stepped over
constexpr double LONGEST_AUTOMATIC = 5e-3;
// A given step may be this many times the safe one, which is still inside the stable range.
constexpr double GIVEN_OVER_SAFE = 1.5;
constexpr double LONGEST_STRIDE = 0.1; // m; see Watch::MARGIN
constexpr double SHORTEST_SAFE = 1e-6;

FixCrowdClock::FixCrowdClock(LAMMPS *lmp, int narg, char **arg) : FixCrowd(lmp, narg, arg)
{
  Arguments args = arguments(narg, arg);
  while (args.more()) {
    const std::string key =
        args.keyword({"duration", "settle", "step", "refine", "frames", "dump"});
    if (key == "duration") duration = args.positive();
    if (key == "settle") time = 0 - args.non_negative();
    if (key == "step") given_step = args.take("auto") ? 0 : args.positive();
    if (key == "refine") refinement = args.positive();
    if (key == "frames") frames.interval = args.positive();
    if (key == "dump") dump_ids.push_back(args.word());
  }
  args.require({"duration", "frames"});
  if (refinement < 1) args.fail("refine must be 1 or more");

  comm_forward = vector_flag = global_freq = 1;
  size_vector = 5;
  extvector = 0;
}

int FixCrowdClock::setmask()
{
  return FixConst::INITIAL_INTEGRATE | FixConst::PRE_FORCE | FixConst::END_OF_STEP;
}

void FixCrowdClock::init()
{
  FixCrowd::init();
  allow_only_one();
  pair = PairCrowdSocial::find(lmp, style);
  need_ghosts(2 * largest_radius + pair->reach);
  series.assign(1, frames);
  singles.clear();
  target = -NEVER;
  longest_step = NEVER;
  fallen_may_rise = false;
  update->atime = time;
  update->atimestep = update->ntimestep;

  dumps.clear();
  for (const std::string &name : dump_ids) {
    const Dump *dump = output->get_dump_by_id(name);
    if (!dump) error->all(FLERR, "fix crowd/clock: there is no dump '{}'", name);
    dumps.push_back(
        int(std::find(output->dump, output->dump + output->ndump, dump) - output->dump));
  }
}

void FixCrowdClock::book(double once)
{
  if (std::isfinite(once)) singles.push_back(once);
}

bool FixCrowdClock::awaits_single_time() const
{
  return std::any_of(singles.begin(), singles.end(),
                     [this](double once) { return once > time + INSTANT && once < duration; });
}

double FixCrowdClock::next_booking() const
{
  double next = time < duration - INSTANT ? duration : NEVER;
  for (const Every &times : series) next = std::min(next, times.after(time));
  for (double once : singles)
    if (once > time + INSTANT) next = std::min(next, once);
  return next;
}

double FixCrowdClock::safe_stride() const
{
  return std::min(RANGE_PER_STEP * pair->range, LONGEST_STRIDE);
}

// Twice the safe one covers a given step, and what the speed gains within it.
double FixCrowdClock::longest_stride() const { return 2 * safe_stride(); }

double FixCrowdClock::choose_step()
{
  worst.cover(pair->worst);
  // A maximum is exact, so the step is the same on any number of ranks.
  double demand[] = {worst.damping, worst.frequency_squared,
                     std::isfinite(fastest) ? fastest : NEVER};
  if (comm->nprocs > 1) MPI_Allreduce(MPI_IN_PLACE, demand, 3, MPI_DOUBLE, MPI_MAX, world);
  worst = {};

  // The root of (omega dt / PHASE_PER_STEP)^2 + gamma dt / DAMPING_PER_STEP = 1.
  const double half = demand[0] / (2 * DAMPING_PER_STEP);
  const double by_contacts =
      half + std::sqrt(half * half + demand[1] / (PHASE_PER_STEP * PHASE_PER_STEP));
  const double safe = 1 / std::max({by_contacts, demand[2] / safe_stride(), 1 / longest_step, 1.0});
  if (!(safe >= SHORTEST_SAFE))
    error->all(FLERR, Error::NOLASTLINE,
               "At {:.6g} s the motion has left the stable range: it would take steps below {} s "
               "(damping {:.3g}/s, frequency {:.3g}/s, speed {:.3g} m/s). Look for people who "
               "overlap deeply, and at the forces, masses and desired speeds",
               time, SHORTEST_SAFE, demand[0], std::sqrt(demand[1]), demand[2]);

  if (given_step > 0 && given_step <= GIVEN_OVER_SAFE * safe) return given_step;
  if (given_step > 0 && steps_refined++ == 0 && comm->me == 0)
    error->warning(FLERR, "A step of {} s is unsafe at {:.6g} s; it is refined wherever need be",
                   given_step, time);
  return std::min(safe, LONGEST_AUTOMATIC) / refinement;
}

void FixCrowdClock::initial_integrate(int)
{
  if (target <= time) target = next_booking();
  const double left = target - time;
  const double count = std::max(1.0, std::ceil(left / choose_step() - 1e-6));
  update->dt = left / count;
  arrived = count == 1;
  time = arrived ? target : time + update->dt;
  ++steps;

  update->atime = time;
  update->atimestep = update->ntimestep;
  for (int k = 0; k < modify->nfix; ++k) modify->fix[k]->reset_dt();
}

void FixCrowdClock::pre_force(int) { share_states(); }

void FixCrowdClock::share_states()
{
  if (comm->nprocs > 1 || domain->xperiodic) comm->forward_comm(this);
}

int FixCrowdClock::pack_forward_comm(int count, int *list, double *buffer, int, int *)
{
  const int *state = states.values();
  for (int k = 0; k < count; ++k) buffer[k] = state[list[k]];
  return count;
}

void FixCrowdClock::unpack_forward_comm(int count, int first, double *buffer)
{
  int *state = states.values();
  for (int k = 0; k < count; ++k) state[first + k] = int(buffer[k]);
}

void FixCrowdClock::end_of_step()
{
  note_load(pair->heaviest);
  if (!arrived) return;
  if (frames.index(time) >= 0) {
    ask_for_frame();
    if (stalled || !anyone_left()) end();
  }
  if (time > duration - INSTANT) end();
}

bool FixCrowdClock::anyone_left() const
{
  const People people = crowd();
  return anywhere(std::any_of(people.state, people.state + people.own,
                              [this](int state) {
                                return state != GONE && (state != FALLEN || fallen_may_rise);
                              }),
                  world);
}

// LAMMPS writes them after every fix has had its turn, so a frame shows the draws of its instant.
void FixCrowdClock::ask_for_frame()
{
  for (int dump : dumps)
    output->next = output->next_dump_any = output->next_dump[dump] = update->ntimestep;
}

void FixCrowdClock::end()
{
  output->next = output->next_thermo = update->ntimestep;
  modify->addstep_compute_all(update->ntimestep);
  timer->force_timeout();
  ended = true;
}

void FixCrowdClock::post_run()
{
  if (ended) timer->reset_timeout();
}

// Steps taken, the peak load in N, whether it stalled, steps refined, whether it reached its end.
double FixCrowdClock::compute_vector(int k)
{
  MPI_Allreduce(MPI_IN_PLACE, &peak_load, 1, MPI_DOUBLE, MPI_MAX, world);
  const double values[] = {steps, peak_load, double(stalled), steps_refined, double(ended)};
  return values[k];
}

} // namespace crowd
