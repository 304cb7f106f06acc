#include "pair_crowd_social.h"

#include "arguments.h"
#include "fix_crowd_walls.h"

#include "comm.h"
#include "domain.h"
#include "force.h"
#include "memory.h"
#include "neighbor.h"

using namespace LAMMPS_NS;

namespace crowd {

PairCrowdSocial::PairCrowdSocial(LAMMPS *lmp) : Pair(lmp)
{
  single_enable = restartinfo = 0;
  one_coeff = no_virial_fdotr_compute = 1;
}

PairCrowdSocial::~PairCrowdSocial()
{
  if (!allocated) return;
  memory->destroy(setflag);
  memory->destroy(cutsq);
}

PairCrowdSocial *PairCrowdSocial::find(LAMMPS *lmp, const char *user)
{
  auto *pair = dynamic_cast<PairCrowdSocial *>(lmp->force->pair_match("crowd/social", 1));
  if (!pair) lmp->error->all(FLERR, "fix {} needs pair_style crowd/social", user);
  return pair;
}

void PairCrowdSocial::settings(int narg, char **arg)
{
  Arguments args(lmp, "pair_style crowd/social", {arg, arg + narg});
  std::string path = "auto";
  while (args.more()) {
    const std::string key = args.keyword(
        {"strength", "range", "body", "friction", "reach", "fallen", "kernel", "skin"});
    if (key == "strength") strength = args.non_negative();
    if (key == "range") range = args.positive();
    if (key == "body") body = args.non_negative();
    if (key == "friction") friction = args.non_negative();
    if (key == "reach") reach = args.non_negative();
    if (key == "fallen") fallen_push = args.one_of({"passable", "obstacles"}) == "obstacles";
    if (key == "kernel") path = args.one_of({"auto", "avx512", "avx2", "portable", "scalar"});
    if (key == "skin") skin = args.positive();
  }
  args.require({"strength", "range", "body", "friction", "reach"});

  // Every path gives the same bits, so the choice belongs to the machine and not to the deck.
  const char *forced = std::getenv("CROWDTOOLS_KERNEL");
  if (path == "auto" && forced && *forced) path = forced;
  kernel = find_kernel(path.c_str());
  if (!kernel)
    error->one(FLERR,
               "pair_style crowd/social: this processor cannot run the kernel '{}'; "
               "the kernels are avx512, avx2, portable and scalar",
               path);
  if (comm->me == 0) utils::logmesg(lmp, "crowd/social kernel: {}\n", kernel->name);
}

void PairCrowdSocial::coeff(int narg, char **)
{
  if (narg != 2) error->all(FLERR, "pair_style crowd/social takes only 'pair_coeff * *'");
  const int size = atom->ntypes + 1;
  if (!allocated) {
    memory->create(setflag, size, size, "pair:setflag");
    memory->create(cutsq, size, size, "pair:cutsq");
    allocated = 1;
  }
  for (int i = 1; i < size; ++i)
    for (int j = 1; j < size; ++j) setflag[i][j] = 1;
}

void PairCrowdSocial::init_style()
{
  largest_radius = check_world(lmp);
  states.find(lmp, "state");
  loads.find(lmp, "load");
  walls = find_fix<FixCrowdWalls>(modify);
  neighbours.reset({world, kernel, reach, skin, largest_radius, fallen_push});

  constexpr double LONGEST_RANGE = 50; // well inside the 128 m over which a Body's position wraps
  if (neighbours.range() > LONGEST_RANGE)
    error->all(FLERR, "pair_style crowd/social: two radii, reach and skin exceed {} m together",
               LONGEST_RANGE);
  // Otherwise someone could be listed twice, under one id.
  if (domain->xperiodic && domain->xprd <= 2 * neighbours.range())
    error->all(FLERR, "pair_style crowd/social: a periodic box must be longer than {:.3g} m",
               2 * neighbours.range());
}

double PairCrowdSocial::init_one(int, int) { return 2 * largest_radius + reach; }

void PairCrowdSocial::setup()
{
  walls_seen = -1;
  neighbours.expire();
}

void PairCrowdSocial::compute(int eflag, int vflag)
{
  ev_init(eflag, vflag);
  const People people(atom, states);
  if (walls && walls->refresh(sight, walls_seen, neighbours.range() + skin)) neighbours.expire();
  neighbours.update(people, sight, neighbor->lastcall);

  dampings.resize(neighbours.padded_rows());
  frequencies_squared.resize(dampings.size());
  stages.resize(STAGED + neighbours.deepest());
  const ForceLaw law{float(strength), float(1 / range), float(body), float(friction), float(reach)};
  const KernelPeaks peaks = kernel->run(
      neighbours.input(law), {reinterpret_cast<double *>(people.f), loads.values(), dampings.data(),
                              frequencies_squared.data(), stages.data()});
  worst = {peaks.damping, peaks.frequency_squared};
  heaviest = peaks.load;
}

double PairCrowdSocial::memory_usage()
{
  return neighbours.bytes() + 2.0 * sizeof(float) * double(dampings.size());
}

} // namespace crowd
