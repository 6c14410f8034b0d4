// Compiled once for each instruction set, with VAPORA_ISA naming it.
#include "fit/kernels.hpp"

#include "simd/elementary.hpp"

namespace vapora::VAPORA_ISA {
namespace {

using Real = Batch<double>;

Real load(const double* x) { return Real::load_unaligned(x); }

void take_logarithms(double* values, std::size_t count) {
  for (std::size_t i = 0; i < count; i += Real::size) {
    logarithm(load(values + i)).store_unaligned(values + i);
  }
}

/// The weighted line, from sums about the first point, which keep their digits in a narrow range.
/// Also returns the skewness of x, and leaves each x in the scratch space.
std::pair<Projection, double> line_through(const PointColumns& points, double c) {
  const double x0 = 1 / (points.t[0] + c);
  const double y0 = points.log_pressure[0];
  std::array<Real, 6> sums;
  sums.fill(Real(0.0));
  for (std::size_t i = 0; i < points.count; i += Real::size) {
    const Real inverse = 1.0 / (load(points.t + i) + c);
    inverse.store_unaligned(points.scratch + i);
    const Real x = inverse - x0;
    const Real y = load(points.log_pressure + i) - y0;
    const Real weight = load(points.weight + i) * load(points.weight + i);
    const Real wx = weight * x;
    const std::array terms{weight, wx, weight * y, wx * x, wx * y, wx * x * x};
    unrolled<terms.size()>([&](auto n) { sums[n] += terms[n]; });
  }
  std::array<double, 6> totals;
  unrolled<totals.size()>([&](auto n) { totals[n] = xsimd::reduce_add(sums[n]); });
  const auto [w, sx, sy, xx, xy, x3] = totals;
  const double mean = sx / w;
  const double spread = xx - sx * mean;
  const double skew = (x3 - 3 * mean * xx + 2 * mean * mean * sx) / spread;
  const double x = x0 + mean;
  const double slope = (xy - sy * mean) / spread;
  return {{w, x, y0 + sy / w, x * x + spread / w, spread, slope, 2 * x + skew, 0, 0, 0, 0}, skew};
}

Projection project(const PointColumns& points, double c) {
  auto [p, skew] = line_through(points, c);
  const double variance = p.xx / p.weight;
  std::array<Real, 4> sums;
  sums.fill(Real(0.0));
  for (std::size_t i = 0; i < points.count; i += Real::size) {
    const Real weight = load(points.weight + i);
    const Real x = load(points.scratch + i) - p.x;
    const Real y = weight * (load(points.log_pressure + i) - p.y - p.y_slope * x);
    const Real z = weight * (x * (x - skew) - variance);
    const std::array terms{y * y, y * z, z * z, y * weight * x * x * (x + 3 * p.x)};
    unrolled<terms.size()>([&](auto n) { sums[n] += terms[n]; });
  }
  p.rest_yy = xsimd::reduce_add(sums[0]);
  p.rest_yz = xsimd::reduce_add(sums[1]);
  p.rest_zz = xsimd::reduce_add(sums[2]);
  p.rest_y_cubes = xsimd::reduce_add(sums[3]);
  return p;
}

}  // namespace

FitKernels fit_kernels() { return {take_logarithms, project}; }

}  // namespace vapora::VAPORA_ISA
