// The arithmetic of kernel.h, written once for any number of lanes.
//
// `Lanes` gives the types Real and Bits, the count N, and load, root and any.
#pragma once

#include "kernel.h"

namespace crowd {
namespace {

template <class To, class From> To same_bits(From from)
{
  To to;
  __builtin_memcpy(&to, &from, sizeof to);
  return to;
}

// e^x to 2e-7, as 2^n e^r with |r| <= ln(2) / 2 and the Taylor series of e^r.
template <class Real, class Bits> Real exponential(Real x)
{
  const Real zero{};
  x = x < 60.0f ? x : zero + 60.0f;
  x = x > -60.0f ? x : zero - 60.0f;
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the lowest bits.
  const Real shifted = x * 1.44269504f + 12582912.0f;
  const Real n = shifted - 12582912.0f;
  const Real r = (x - n * 0.693359375f) + n * 2.12194440e-4f;
  const Real r2 = r * r;
  const Real high = (r * (1.0f / 120) + 1.0f / 24) + r2 * (1.0f / 720);
  const Real series = (r + 1.0f) + r2 * ((r * (1.0f / 6) + 0.5f) + r2 * high);
  return same_bits<Real>(same_bits<Bits>(series) + (same_bits<Bits>(shifted) << 23));
}

template <class Lanes> void sum_forces(const KernelInput &in, const KernelOutput &out)
{
  using Real = typename Lanes::Real;
  using Bits = typename Lanes::Bits;
  constexpr int N = Lanes::N;
  constexpr float METRES = float(1 / UNITS_PER_METRE);
  const ForceLaw law = in.law;
  const Real zero{};

  for (int block = 0; block < in.blocks; ++block) {
    const long row = long(block) * N;
    Bits x, y;
    Real vx, vy;
    Lanes::load(in.bodies, in.person + row, x, y, vx, vy);
    Real fx{}, fy{}, load{}, pushes{}, touches{}, dxx{}, dxy{}, dyy{};

    const long last = long(in.starts[block + 1]) * N;
    for (long slot = long(in.starts[block]) * N; slot < last; slot += N) {
      Bits other_x, other_y;
      Real other_vx, other_vy, contact;
      Lanes::load(in.bodies, in.neighbour + slot, other_x, other_y, other_vx, other_vy);
      __builtin_memcpy(&contact, in.contact + slot, sizeof contact);

      const Real dx = Lanes::signed_real(x - other_x) * METRES;
      const Real dy = Lanes::signed_real(y - other_y) * METRES;
      // The small term gives two people on one spot no direction, instead of NaN.
      const Real distance = Lanes::root(dx * dx + dy * dy + 1e-20f);
      const Real overlap = contact - distance;
      if constexpr (N == 1)
        if (overlap < -law.reach) continue;

      const Real per_distance = 1.0f / distance;
      const Real nx = dx * per_distance, ny = dy * per_distance;
      Real normal = law.strength * exponential<Real, Bits>(overlap * law.per_range);
      normal = overlap >= -law.reach ? normal : zero;
      pushes += normal;

      // A lane without contact adds exact zeros here, so the branch never changes its sum.
      if (Lanes::any_positive(overlap)) {
        const Real g = overlap > 0.0f ? overlap : zero;
        normal += law.body * g;
        load += overlap > 0.0f ? normal : zero;
        touches += overlap > 0.0f ? zero + 1.0f : zero;
        const Real grip_x = law.friction * g * ny, grip_y = law.friction * g * nx;
        const Real sliding = (other_vy - vy) * nx - (other_vx - vx) * ny;
        fx -= grip_x * sliding;
        fy += grip_y * sliding;
        dxx += grip_x * ny;
        dxy += grip_x * nx;
        dyy += grip_y * nx;
      }
      fx += normal * nx;
      fy += normal * ny;
    }

    const Real skew = (dxx - dyy) * 0.5f;
    const Real damping = (dxx + dyy) * 0.5f + Lanes::root(skew * skew + dxy * dxy);
    const Real stiffness = pushes * law.per_range + touches * law.body;
    __builtin_memcpy(out.fx + row, &fx, sizeof fx);
    __builtin_memcpy(out.fy + row, &fy, sizeof fy);
    __builtin_memcpy(out.load + row, &load, sizeof load);
    __builtin_memcpy(out.damping + row, &damping, sizeof damping);
    __builtin_memcpy(out.stiffness + row, &stiffness, sizeof stiffness);
  }
}

} // namespace
} // namespace crowd
