#include "neighbours.h"

#include "exponential.h"
#include "streaming.h"

#include <climits>
#include <utility>

namespace crowd {

// Adding this leaves the rounded position, in the units of a Body, in the lowest bits.
static std::uint32_t to_units(double metres)
{
  return std::uint32_t(bits_of(metres + 0x1.8p52 / UNITS_PER_METRE));
}

// Fills `bodies`, and widens `moved` (left, right, bottom, top) to hold everyone's displacement.
FOR_EACH_VECTOR_UNIT static void
pack_bodies(long count, const double *__restrict x, const double *__restrict v,
            const std::int32_t *__restrict pushes, const std::uint32_t *__restrict xs_then,
            const std::uint32_t *__restrict ys_then, Body *__restrict bodies, int *moved)
{
  int left = moved[0], right = moved[1], bottom = moved[2], top = moved[3];
  auto *const words = reinterpret_cast<std::uint32_t *>(bodies);
  for (long i = 0; i < count; ++i) {
    const std::uint32_t px = to_units(x[3 * i]), py = to_units(x[3 * i + 1]);
    const std::int32_t yes = pushes[i];
    // Half the range of positions, 128 m, takes someone out of their neighbours' reach.
    words[4 * i] = px ^ (~yes & 0x80000000u);
    words[4 * i + 1] = py;
    words[4 * i + 2] = same_bits<std::uint32_t>(float(v[3 * i]));
    words[4 * i + 3] = same_bits<std::uint32_t>(float(v[3 * i + 1]));
    const int dx = int(px - xs_then[i]) & yes, dy = int(py - ys_then[i]) & yes;
    left = std::min(left, dx | (~yes & INT_MAX)), right = std::max(right, dx | (~yes & INT_MIN));
    bottom = std::min(bottom, dy | (~yes & INT_MAX)), top = std::max(top, dy | (~yes & INT_MIN));
  }
  moved[0] = left, moved[1] = right, moved[2] = bottom, moved[3] = top;
}

unsigned Neighbours::pushing_states() const
{
  return 1u << MOVING | 1u << PANIC | 1u << SOURCE | unsigned(settings.fallen_push) << FALLEN;
}

void Neighbours::update(const People &people, const Sight &sight, LAMMPS_NS::bigint last_exchange)
{
  if (std::exchange(exchanged, last_exchange) != last_exchange) expired = true;
  if (expired) {
    roll.forget();
    bodies.resize(people.all);
    xs_then.resize(people.all), ys_then.resize(people.all);
    pushes.resize(people.all), listed.resize(people.all);
  }
  const bool states_changed = roll.changed(people, people.all, last_exchange);
  if (states_changed) take_roll(people);
  if (!pack(people, !sight.open_floor()) || expired)
    build(people, sight);
  else if (states_changed)
    weigh_rows(people);

  for (const Guard &pair : guards) contacts[pair.slot] = pair.contact;
  for (const Guard &pair : guards)
    if (sight.wall(pair.wall).crossing(people.x[pair.person], people.x[pair.neighbour]) >= 0)
      contacts[pair.slot] = NOBODY;
}

// Someone who stops pushing stays in the list, to no effect. A newcomer needs a new one.
void Neighbours::take_roll(const People &people)
{
  const unsigned pushing = pushing_states();
  bool newcomer = false;
  for (int i = 0; i < people.all; ++i) {
    pushes[i] = -int(pushing >> people.state[i] & 1);
    newcomer |= pushes[i] && !listed[i];
  }
  expired |= newcomer;
}

void Neighbours::weigh_rows(const People &people)
{
  weights.assign(persons.size(), 0);
  for (int row = 0; row < row_count; ++row)
    if (const int i = persons[row]; stands(people.state[i]))
      weights[row] = 2 / float(people.mass[i]);
}

// Tells whether the list still holds.
bool Neighbours::pack(const People &people, bool walls_count)
{
  if (people.all == 0) return true;
  // Only relative motion brings people together, so a crowd that runs as one keeps its list.
  // Walls count as not having moved.
  const int none = walls_count ? 0 : INT_MAX;
  int moved[] = {none, -none, none, -none};
  pack_bodies(people.all, &people.x->x, &people.v->x, pushes.data(), xs_then.data(), ys_then.data(),
              bodies.data(), moved);
  if (moved[0] > moved[1]) return true;
  const Vec spread{double(moved[1]) - moved[0], double(moved[3]) - moved[2]};
  // Rounding of the positions and of the kernel's distance is far below this allowance.
  return length(spread) / UNITS_PER_METRE < settings.skin - 1e-4;
}

// Writes the neighbours of the k-th person of `cells` to `found` in the order of their ids.
int Neighbours::search(const People &people, int k, int *found)
{
  const int *const order = cells.order().data();
  const Vec *const places = cells.places().data();
  const float *const radius = radii.data();
  int *const near = unsorted.data(), *const id = ids.data();
  const Vec p = places[k];
  const double span = radius[k] + settings.reach + settings.skin;
  int count = 0;
  cells.runs(p, [&](int first, int last) {
    for (int m = first; m < last; ++m) {
      const double limit = span + radius[m];
      near[count] = order[m];
      count += (squared(places[m] - p) < limit * limit) & (m != k);
    }
  });

  // Counting the smaller ids has no branch to mispredict, and the compiler vectorises it.
  constexpr int CHUNK = 8;
  for (int m = 0; m < count; ++m) id[m] = people.id[near[m]];
  for (int first = 0; first < count; first += CHUNK) {
    int rank[CHUNK] = {};
    for (int m = 0; m < count; ++m)
      for (int c = 0; c < CHUNK; ++c) rank[c] += id[m] < id[first + c];
    for (int c = 0; c < std::min(CHUNK, count - first); ++c) found[rank[c]] = near[first + c];
  }
  return count;
}

void Neighbours::build(const People &people, const Sight &sight)
{
  for (int i = 0; i < people.all; ++i) {
    listed[i] = pushes[i] != 0;
    xs_then[i] = bodies[i].x, ys_then[i] = bodies[i].y;
  }
  cells.fill(people, range(), [this](int i) { return listed[i]; });
  const std::vector<int> &order = cells.order();
  const int members = int(order.size()), lanes = settings.lanes;
  radii.resize(members);
  for (int k = 0; k < members; ++k) radii[k] = float(people.radius[order[k]]);
  unsorted.resize(members + 8);
  ids.resize(members + 8);

  starts.assign(1, 0);
  persons.clear();
  guards.clear();
  rows_of.assign(people.own, -1);
  std::vector<int> found(members);
  int depth = 0; // of the block being filled
  for (int k = 0; k < members; ++k) {
    const int i = order[k];
    if (i >= people.own || (people.state[i] == FALLEN && !settings.fallen_push)) continue;
    const int lane = int(persons.size()) % lanes;
    if (lane == 0 && !persons.empty()) starts.push_back(starts.back() + std::exchange(depth, 0));
    rows_of[i] = int(persons.size());
    persons.push_back(i);

    const int count = search(people, k, found.data());
    const long base = long(starts.back()) * lanes;
    if (count > depth) {
      const long from = base + long(depth) * lanes, to = base + long(count) * lanes;
      if (to > long(contacts.size())) {
        contacts.resize(to + to / 8);
        neighbours.resize(contacts.size());
      }
      std::fill(&contacts[0] + from, &contacts[0] + to, NOBODY);
      std::fill(&neighbours[0] + from, &neighbours[0] + to, i);
      depth = count;
    }
    for (int m = 0; m < count; ++m) {
      neighbours[base + m * lanes + lane] = found[m];
      contacts[base + m * lanes + lane] = float(people.radius[i] + people.radius[found[m]]);
    }
    guard(people, sight, i, found.data(), count, base + lane);
  }
  row_count = int(persons.size());
  if (row_count) starts.push_back(starts.back() + depth);
  while (persons.size() % lanes) persons.push_back(persons.back());
  weigh_rows(people);
  expired = false;
}

// Nobody crosses a wall, so it can only come between two people by its end.
void Neighbours::guard(const People &people, const Sight &sight, int i, const int *found, int count,
                       long slot)
{
  const Vec p = people.x[i];
  const double skin = settings.skin;
  for (int k : sight.near(p)) {
    const Segment &wall = sight.wall(k);
    const double too_short = std::max(wall.distance(p) - skin, 0.0);
    if (too_short > range()) continue;
    for (int m = 0; m < count; ++m) {
      const Vec q = people.x[found[m]], way = q - p;
      if (squared(way) < too_short * too_short) continue;
      const double size = length(way), margin = skin * size;
      auto passes_near = [&](Vec end) {
        const double along = dot(end - p, way);
        return (std::abs(cross(way, end - p)) <= margin) & (along >= -margin) &
               (along <= size * size + margin);
      };
      const long own = slot + long(m) * settings.lanes;
      if (passes_near(wall.a) || passes_near(wall.b) || wall.crossing(p, q) >= 0)
        guards.push_back({own, i, found[m], k, contacts[own]});
    }
  }
}

KernelInput Neighbours::input(const ForceLaw &law) const
{
  return {bodies.data(),  int(starts.size()) - 1, starts.data(),   persons.data(),
          weights.data(), neighbours.data(),      contacts.data(), law};
}

double Neighbours::bytes() const
{
  constexpr double PER_PERSON = sizeof(Body) + sizeof(Vec) + 15 * sizeof(int);
  return PER_PERSON * double(bodies.size()) + 8.0 * double(contacts.size());
}

} // namespace crowd
