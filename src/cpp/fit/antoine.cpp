#include "fit/antoine.hpp"

#include <algorithm>
#include <cmath>

#include "simd/dispatch.hpp"

namespace vapora {
namespace {

/// Newton's step in C on the projected cost, or Gauss and Newton's where that curves downwards.
double step_from(const Projection& p) {
  const double b = -p.y_slope;
  const double plain = b * b * p.rest_zz;
  const double exact =
      plain + 2 * b * (p.rest_y_cubes - p.z_slope * p.rest_yz) - square(p.rest_yz) / p.xx;
  return b * p.rest_yz / (exact > 0.1 * plain ? exact : plain);
}

/// The columns of the Jacobian are 1, -x and B z, and the projection has made them orthogonal.
AntoineFit result_of(const Projection& p, double c) {
  const double b = -p.y_slope;
  const double first = 1 / std::sqrt(p.weight);
  const double second = 1 / std::sqrt(p.xx);
  const double third = 1 / std::sqrt(p.rest_zz);
  return {{p.y + b * p.x, b, c},
          p.rest_yy,
          {first, p.x * second, (p.z_slope * p.x - p.z) * third,  //
           0, second, p.z_slope * third,                          //
           0, 0, third / b}};
}

}  // namespace

Bounds physical_antoine_offset(double coldest) {
  return {-0.8 * coldest, std::min(0.3 * coldest, 25.0)};
}

std::optional<AntoineFit> fit_antoine(std::span<const Point> points, Bounds offset,
                                      std::vector<double>& scratch) {
  constexpr std::size_t unit = PointColumns::padding;
  const std::size_t count = (points.size() + unit - 1) / unit * unit;
  scratch.resize(4 * count);
  for (std::size_t i = 0; i < count; ++i) {
    const Point& point = points[i < points.size() ? i : 0];
    scratch[i] = point.t.value;
    scratch[count + i] = point.log_pressure;
    scratch[2 * count + i] = i < points.size() ? point.weight : 0;
  }
  const PointColumns columns{scratch.data(), &scratch[count], &scratch[2 * count],
                             &scratch[3 * count], count};
  const auto project = VAPORA_DISPATCH(fit_kernels)().project;

  double c = std::clamp(antoine_offset(points), offset.lower, offset.upper);
  Projection best = project(columns, c);
  double step = step_from(best);
  for (int trial = 0; trial < 40 && best.rest_zz > 1e-14 * best.xx * square(best.x); ++trial) {
    const double next = std::clamp(c + step, offset.lower, offset.upper);
    const double gain = std::abs((next - c) * best.y_slope * best.rest_yz);
    if (!std::isfinite(gain)) break;
    if (gain <= 1e-12 * best.rest_yy + 1e-29 * best.weight) return result_of(best, c);
    const Projection there = project(columns, next);
    if (there.rest_yy < best.rest_yy) {
      best = there;
      c = next;
      step = step_from(best);
    } else {
      step = (next - c) / 4;
    }
  }
  return std::nullopt;
}

}  // namespace vapora
