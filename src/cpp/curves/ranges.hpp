// The kernel that finds the stretch over which each curve rises.
#pragma once

#include "curves/lanes.hpp"

namespace vapora::VAPORA_ISA {

template <class Equation>
VAPORA_APART Mask rises_at(const Lanes<Equation>& curves, const Real& t) {
  const Sloped here = curves.with_slope(with_log(t));
  return (t > curves.low) & (t <= curves.high) & (here.slopes[0] > 0.0) &
         xsimd::isfinite(here.value);
}

/// Walks from a rising point towards `end` by `factor`, and bisects where the curve stops rising.
template <class Equation>
Real last_rising(const Lanes<Equation>& curves, Real good, const Real& end, double factor) {
  Real bad = Real(nan);
  for (Mask walking = ~xsimd::isnan(good); xsimd::any(walking);) {
    const Real next =
        factor > 1.0 ? xsimd::min(good * factor, end) : xsimd::max(good * factor, end);
    const Mask rises = rises_at(curves, next);
    bad = xsimd::select(walking & ~rises, next, bad);
    good = xsimd::select(walking & rises, next, good);
    walking = walking & rises & (next != end);
  }
  for (int step = 0; step < 44 && !xsimd::all(xsimd::isnan(bad)); ++step) {
    const Real middle = 0.5 * (good + bad);
    const Mask rises = rises_at(curves, middle);
    good = xsimd::select(rises, middle, good);
    bad = xsimd::select(rises, bad, middle);
  }
  return good;
}

/// Where no temperature on the branch is given: the first of a few likely ones at which the curve
/// rises.
template <class Equation>
Real find_branch(const Lanes<Equation>& curves) {
  const Real span = xsimd::min(curves.high - curves.low, Real(500.0));
  const Mask unknown = xsimd::isnan(curves.t_branch);
  Real t_branch = xsimd::select(rises_at(curves, curves.t_branch), curves.t_branch, Real(nan));
  for (const double share : {0.7, 0.35, 1.4, 0.15, 2.8, 0.05}) {
    const Mask wanted = unknown & xsimd::isnan(t_branch) & ~xsimd::isnan(span);
    if (xsimd::none(wanted)) break;
    const Real t = curves.low + share * span;
    t_branch = xsimd::select(wanted & rises_at(curves, t), t, t_branch);
  }
  return t_branch;
}

template <class Equation>
void find_ranges(CurveRows rows, double* data, std::size_t count) {
  constexpr std::size_t stride = slot::stride<Equation>;
  for (std::size_t first = 0; first < count; first += lanes, data += lanes * stride) {
    const std::size_t n = lanes_in(count - first);
    std::int64_t index[lanes] = {};
    for (std::size_t i = 0; i < n; ++i) index[i] = static_cast<std::int64_t>(i);
    const Lanes<Equation> curves(rows.from(first, stride), index);
    const Mask searched =
        Mask(Equation::may_turn) |
        (read<Equation, slot::may_turn, 1>(rows.from(first, stride), index)[0] != 0.0);
    const Real t_branch = find_branch(curves);
    const Real lowest = xsimd::min(xsimd::max(curves.low * (1.0 + 1e-15), Real(0.01)), t_branch);
    Real low = curves.low;
    Real high = curves.high;
    if (xsimd::any(searched)) {
      const Real start = xsimd::select(searched, t_branch, Real(nan));
      const Real reached = last_rising(curves, start, lowest, 1.0 / 1.08);
      low = xsimd::select(reached > lowest, reached, low);
      high = xsimd::select(searched, last_rising(curves, start, high, 1.08), high);
    }
    const auto write = [&](std::size_t where, const Real& value) {
      double buffer[lanes];
      xsimd::select(xsimd::isnan(t_branch), t_branch, value).store_unaligned(buffer);
      for (std::size_t i = 0; i < n; ++i) data[i * stride + where] = buffer[i];
    };
    write(slot::log_low, curves.with_slope(with_log(xsimd::max(low, lowest))).value - 1e-13);
    write(slot::log_high, curves.with_slope(with_log(high)).value);
    write(slot::t_branch, t_branch);
    write(slot::low, low);
    write(slot::high, high);
  }
}

}  // namespace vapora::VAPORA_ISA
