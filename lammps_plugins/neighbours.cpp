#include "neighbours.h"

#include "exponential.h"
#include "ranks.h"
#include "streaming.h"

#include <cfloat>
#include <climits>
#include <numeric>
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
  const bool holds = pack(people, !sight.open_floor()) && !expired;
  // Ranks that renewed their lists at different steps would each wait for the other in turn.
  if (anywhere(!holds, settings.world))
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

// Copies people in the order of their cells, and gives the most that rounding takes off a gap.
float Neighbours::take_candidates(const People &people)
{
  const std::vector<Vec> &places = cells.places();
  for (auto *values : {&xs, &ys, &radii}) values->resize(places.size() + WIDEST);
  candidate_of.resize(people.all);
  float furthest = 0;
  for (std::size_t k = 0; k < places.size(); ++k) {
    xs[k] = float(places[k].x - places[0].x), ys[k] = float(places[k].y - places[0].y);
    const int i = cells.order()[k];
    candidate_of[i] = int(k);
    radii[k] = float(people.radius[i]);
    furthest = std::max(furthest, std::abs(xs[k]) + std::abs(ys[k]));
  }
  return 4 * FLT_EPSILON * (furthest + float(range()));
}

// Searches for the next rows, from person `first` on, and gives the person to go on from.
int Neighbours::search(const People &people, float margin, int first)
{
  constexpr int LONGEST_SORTED = 127;
  int places[LONGEST_SORTED + 2] = {};
  searches.clear();
  int i = first, total = 0;
  for (; i < people.own && searches.size() < ROWS_SORTED; ++i) {
    if (!listed[i]) continue;
    const int k = candidate_of[i];
    Run runs[3], *next = runs;
    std::size_t room = total + WIDEST;
    cells.runs(cells.places()[k],
               [&](int from, int to) { *next++ = {from, to}, room += to - from; });
    if (room > found.size()) found.resize(2 * room);
    const int count =
        settings.kernel->find({xs.data(), ys.data(), radii.data()}, k, runs, margin, &found[total]);
    searches.push_back({i, total, count});
    total += count;
  }

  for (const Search &row : searches) ++places[std::min(row.count, LONGEST_SORTED) + 1];
  std::partial_sum(std::begin(places), std::end(places), places);
  by_count.resize(searches.size());
  for (const Search &row : searches) by_count[places[std::min(row.count, LONGEST_SORTED)]++] = row;

  ids.resize(found.size());
  for (int m = 0; m < total; ++m) found[m] = cells.order()[found[m]];
  for (int m = 0; m < total; ++m) ids[m] = people.id[found[m]];
  return i;
}

// Writes each of `found` to its place in the order of `ids`, with `stride` between places.
// Counting the smaller ids has no branch to mispredict, and the compiler vectorises it.
FOR_EACH_VECTOR_UNIT static void sort_by_id(int count, const int *__restrict ids,
                                            const int *__restrict found, int stride,
                                            int *__restrict sorted)
{
  typedef int Eight __attribute__((vector_size(32)));
  for (int first = 0; first < count; first += 8) {
    Eight own, place{};
    std::memcpy(&own, ids + first, sizeof own);
    // Comparisons give -1. Two images of one person, across a periodic edge, keep their order.
    const Eight index = Eight{0, 1, 2, 3, 4, 5, 6, 7} + first;
    for (int m = 0; m < count; ++m) place -= ids[m] < own - (m < index);
    for (int c = 0; c < std::min(8, count - first); ++c)
      sorted[place[c] * stride] = found[first + c];
  }
}

void Neighbours::add_block(const People &people, const Sight &sight, const Search *first, int rows)
{
  const int lanes = settings.kernel->lanes;
  int depth = 0;
  for (int lane = 0; lane < rows; ++lane) depth = std::max(depth, first[lane].count);
  const long base = long(starts.back()) * lanes, end = base + long(depth) * lanes;
  starts.push_back(starts.back() + depth);
  most_slots = std::max(most_slots, depth);
  if (end > long(contacts.size())) {
    contacts.resize(end + end / 8);
    neighbours.resize(contacts.size());
  }
  std::fill(contacts.begin() + base, contacts.begin() + end, NOBODY);
  std::fill(neighbours.begin() + base, neighbours.begin() + end, first->person);

  for (int lane = 0; lane < rows; ++lane) {
    const Search &row = first[lane];
    sort_by_id(row.count, &ids[row.first], &found[row.first], lanes,
               neighbours.data() + base + lane);
  }
  for (int lane = 0; lane < rows; ++lane) {
    const int i = first[lane].person, count = first[lane].count;
    rows_of[i] = int(persons.size());
    persons.push_back(i);
    for (long slot = base + lane; slot < base + long(count) * lanes; slot += lanes)
      contacts[slot] = float(people.radius[i] + people.radius[neighbours[slot]]);
    if (!sight.open_floor()) guard(people, sight, i, count, base + lane);
  }
}

void Neighbours::build(const People &people, const Sight &sight)
{
  for (int i = 0; i < people.all; ++i) {
    listed[i] = pushes[i] != 0;
    xs_then[i] = bodies[i].x, ys_then[i] = bodies[i].y;
  }
  cells.fill(people, range(), [this](int i) { return listed[i]; });
  const float margin = float(settings.reach + settings.skin) + take_candidates(people);

  starts.assign(1, 0);
  persons.clear();
  guards.clear();
  rows_of.assign(people.own, -1);
  const int lanes = settings.kernel->lanes;
  for (int i = 0; i < people.own;) {
    i = search(people, margin, i);
    for (int row = 0, rows = int(by_count.size()); row < rows; row += lanes)
      add_block(people, sight, &by_count[row], std::min(lanes, rows - row));
  }
  row_count = int(persons.size());
  while (persons.size() % lanes) persons.push_back(persons.back());
  weigh_rows(people);
  expired = false;
}

namespace {

// From one person to some of their neighbours.
struct Ways {
  static constexpr int COUNT = 8;
  double x[COUNT], y[COUNT], size[COUNT];
};

} // namespace

// Nobody crosses a wall, so it can only come between two people by its end. This marks each way
// from p that passes within `skin` of an end, or that crosses the wall between its ends.
FOR_EACH_VECTOR_UNIT static unsigned ways_at_risk(const Segment &wall, Vec p, const Ways &ways,
                                                  double skin)
{
  const Vec a = wall.a - p, b = wall.b - p;
  const double side = cross(a, b);
  std::int64_t marks = 0;
  for (std::int64_t m = 0; m < Ways::COUNT; ++m) {
    const Vec way{ways.x[m], ways.y[m]};
    const double margin = skin * ways.size[m], by_a = cross(way, a), by_b = cross(way, b);
    auto passes_near = [&](Vec end, double beside) {
      const double along = dot(end, way);
      return (std::abs(beside) <= margin) & (along >= -margin) & (along <= squared(way) + margin);
    };
    const bool crosses = (by_a * by_b <= 0) & (side * (side + by_a - by_b) <= 0);
    marks |= std::int64_t(passes_near(a, by_a) | passes_near(b, by_b) | crosses) << m;
  }
  return unsigned(marks);
}

void Neighbours::guard(const People &people, const Sight &sight, int i, int count, long slot)
{
  const Vec p = people.x[i];
  const SegmentGrid::Indices walls = sight.near(p);
  if (walls.first == walls.last) return;
  const long lanes = settings.kernel->lanes;
  for (; count > 0; count -= Ways::COUNT, slot += Ways::COUNT * lanes) {
    Ways ways{};
    const int taken = std::min(count, Ways::COUNT);
    for (int m = 0; m < taken; ++m) {
      const Vec way = people.x[neighbours[slot + m * lanes]] - p;
      ways.x[m] = way.x, ways.y[m] = way.y, ways.size[m] = length(way);
    }
    for (int k : walls)
      for (unsigned marks =
               ways_at_risk(sight.wall(k), p, ways, settings.skin) & ((1 << taken) - 1);
           marks; marks &= marks - 1) {
        const long own = slot + __builtin_ctz(marks) * lanes;
        guards.push_back({own, i, neighbours[own], k, contacts[own]});
      }
  }
}

KernelInput Neighbours::input(const ForceLaw &law) const
{
  return {bodies.data(),  row_count,         starts.data(),   persons.data(),
          weights.data(), neighbours.data(), contacts.data(), law};
}

double Neighbours::bytes() const
{
  constexpr double PER_PERSON = sizeof(Body) + sizeof(Vec) + 18 * sizeof(int);
  return PER_PERSON * double(bodies.size()) + 8.0 * double(contacts.size());
}

} // namespace crowd
