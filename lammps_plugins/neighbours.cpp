#include "neighbours.h"

#include <climits>
#include <cstring>
#include <utility>

namespace crowd {

// Adding this leaves the rounded position, in the units of a Body, in the lowest bits.
static std::uint32_t to_units(double metres)
{
  const double shifted = metres + 0x1.8p52 / UNITS_PER_METRE;
  std::uint64_t bits;
  std::memcpy(&bits, &shifted, sizeof bits);
  return std::uint32_t(bits);
}

unsigned Neighbours::pushing_states() const
{
  return 1u << MOVING | 1u << PANIC | 1u << SOURCE | unsigned(settings.fallen_push) << FALLEN;
}

void Neighbours::update(const People &people, const Sight &sight)
{
  if (expired) {
    bodies.resize(people.all);
    places_then.assign(people.all, {});
    listed.assign(people.all, false);
  }
  if (!pack(people, !sight.open_floor()) || expired) build(people, sight);

  for (const Guard &pair : guards) contacts[pair.slot] = pair.contact;
  for (const Guard &pair : guards)
    if (sight.wall(pair.wall).crossing(people.x[pair.person], people.x[pair.neighbour]) >= 0)
      contacts[pair.slot] = NOBODY;
}

// Fills `bodies`, and tells whether the list still holds.
bool Neighbours::pack(const People &people, bool walls_count)
{
  const unsigned pushing = pushing_states();
  // Only relative motion brings people together, so a crowd that runs as one keeps its list.
  // Walls count as not having moved.
  int left = walls_count ? 0 : INT_MAX, right = -left, bottom = left, top = right;
  bool newcomer = false;
  Body *const packed = bodies.data();
  const Place *const then = places_then.data();
  const char *const is_listed = listed.data();
  for (int i = 0, count = people.all; i < count; ++i) {
    const std::uint32_t x = to_units(people.x[i].x), y = to_units(people.x[i].y);
    if (!(pushing >> people.state[i] & 1)) {
      // Half the range of positions, 128 m, takes them out of their neighbours' reach.
      packed[i] = {x + 0x80000000u, y, 0, 0};
      continue;
    }
    packed[i] = {x, y, float(people.v[i].x), float(people.v[i].y)};
    newcomer |= !is_listed[i];
    const int dx = int(x - then[i].x), dy = int(y - then[i].y);
    left = std::min(left, dx), right = std::max(right, dx);
    bottom = std::min(bottom, dy), top = std::max(top, dy);
  }
  if (left > right) return true;
  const Vec spread{double(right) - left, double(top) - bottom};
  // Rounding of the positions and of the kernel's distance is far below this allowance.
  return !newcomer && length(spread) / UNITS_PER_METRE < settings.skin - 1e-4;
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
  const unsigned pushing = pushing_states();
  for (int i = 0; i < people.all; ++i) {
    listed[i] = pushing >> people.state[i] & 1;
    places_then[i] = {bodies[i].x, bodies[i].y};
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
    if (!sight.open_floor())
      for (int m = 0; m < count; ++m) guard(people, sight, i, found[m], base + m * lanes + lane);
  }
  row_count = int(persons.size());
  if (row_count) starts.push_back(starts.back() + depth);
  while (persons.size() % lanes) persons.push_back(persons.back());
  expired = false;
}

// Nobody crosses a wall, so it can only come between two people by its end.
void Neighbours::guard(const People &people, const Sight &sight, int i, int j, long slot)
{
  const Vec p = people.x[i], q = people.x[j], way = q - p;
  auto passes_near = [&](Vec end) {
    const double share = std::clamp(dot(end - p, way) / (squared(way) + 1e-20), 0.0, 1.0);
    return squared(end - p - share * way) < settings.skin * settings.skin;
  };
  for (int k : sight.near(p)) {
    const Segment &wall = sight.wall(k);
    if (passes_near(wall.a) || passes_near(wall.b) || wall.crossing(p, q) >= 0)
      guards.push_back({slot, i, j, k, contacts[slot]});
  }
}

KernelInput Neighbours::input(const ForceLaw &law) const
{
  return {bodies.data(),
          int(starts.size()) - 1,
          starts.data(),
          persons.data(),
          neighbours.data(),
          contacts.data(),
          law};
}

double Neighbours::bytes() const
{
  constexpr double PER_PERSON = sizeof(Body) + sizeof(Place) + sizeof(Vec) + 10 * sizeof(int);
  return PER_PERSON * double(bodies.size()) + 8.0 * double(contacts.size());
}

} // namespace crowd
