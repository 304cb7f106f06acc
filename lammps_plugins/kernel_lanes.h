// The arithmetic of kernel.h, written once for any number of lanes.
//
// `Lanes` gives the types Real and Bits, the count N, and load, root and any.
#pragma once

#include "exponential.h"
#include "kernel.h"

namespace crowd {
namespace {

template <class Lanes> KernelPeaks sum_forces(const KernelInput &in, const KernelOutput &out)
{
  using Real = typename Lanes::Real;
  using Bits = typename Lanes::Bits;
  constexpr int N = Lanes::N;
  constexpr float METRES = float(1 / UNITS_PER_METRE);
  const ForceLaw law = in.law;
  const Real zero{};
  Real peaks[3] = {};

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

    Real weight;
    __builtin_memcpy(&weight, in.weight + row, sizeof weight);
    const Real skew = (dxx - dyy) * 0.5f;
    const Real damping = (dxx + dyy) * 0.5f + Lanes::root(skew * skew + dxy * dxy);
    const Real stiffness = pushes * law.per_range + touches * law.body;
    const Real results[] = {load, weight * damping, weight * stiffness, fx, fy};
    float *const columns[] = {out.load, out.damping, out.frequency_squared, out.fx, out.fy};
    for (int k = 0; k < 5; ++k) {
      const Real result = weight > 0.0f ? results[k] : zero;
      __builtin_memcpy(columns[k] + row, &result, sizeof result);
      if (k < 3) peaks[k] = result > peaks[k] ? result : peaks[k];
    }
  }

  float lanes[3][N], top[3] = {};
  __builtin_memcpy(lanes, peaks, sizeof lanes);
  for (int k = 0; k < 3; ++k)
    for (float value : lanes[k]) top[k] = value > top[k] ? value : top[k];
  return {top[0], top[1], top[2]};
}

} // namespace
} // namespace crowd
