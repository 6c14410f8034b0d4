#include "fit/antoine.hpp"

#include <algorithm>
#include <cmath>

namespace vapora {
namespace {

/// ln P against x = 1 / (T + C), and what is left of it and of z = x^2 = -dx/dC beside that line.
struct Projection {
  double weight, x, y, z;  ///< The total weight, and the means.
  double xx;               ///< The sum of squares about the mean.
  double y_slope, z_slope;
  double rest_yy, rest_yz, rest_zz;
  double rest_y_cubes;  ///< The residuals times x^3, for the second derivative.
};

Projection project(std::span<const Point> points, double c) {
  // Sums about the first point keep their digits where the range is narrow.
  const double x0 = 1 / (points[0].t.value + c);
  const double y0 = points[0].log_pressure;
  double w = 0;
  double sx = 0;
  double sy = 0;
  double xx = 0;
  double xy = 0;
  double x3 = 0;
  for (const Point& point : points) {
    const double x = 1 / (point.t.value + c) - x0;
    const double weight = square(point.weight);
    w += weight;
    sx += weight * x;
    sy += weight * (point.log_pressure - y0);
    xx += weight * x * x;
    xy += weight * x * (point.log_pressure - y0);
    x3 += weight * x * x * x;
  }
  const double mean = sx / w;
  const double spread = xx - sx * mean;
  const double skew = (x3 - 3 * mean * xx + 2 * square(mean) * sx) / spread;
  Projection p{w,
               x0 + mean,
               y0 + sy / w,
               square(x0 + mean) + spread / w,
               spread,
               (xy - sy * mean) / spread,
               2 * (x0 + mean) + skew,
               0,
               0,
               0,
               0};

  for (const Point& point : points) {
    const double x = 1 / (point.t.value + c) - p.x;
    const double y = point.weight * (point.log_pressure - p.y - p.y_slope * x);
    const double z = point.weight * (x * (x - skew) - spread / w);
    p.rest_yy += y * y;
    p.rest_yz += y * z;
    p.rest_zz += z * z;
    p.rest_y_cubes += y * point.weight * x * x * (x + 3 * p.x);
  }
  return p;
}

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

std::optional<AntoineFit> fit_antoine(std::span<const Point> points, Bounds offset) {
  double c = std::clamp(antoine_offset(points), offset.lower, offset.upper);
  Projection best = project(points, c);
  double step = step_from(best);
  for (int trial = 0; trial < 40 && best.rest_zz > 1e-14 * best.xx * square(best.x); ++trial) {
    const double next = std::clamp(c + step, offset.lower, offset.upper);
    const double gain = std::abs((next - c) * best.y_slope * best.rest_yz);
    if (!std::isfinite(gain)) break;
    if (gain <= 1e-12 * best.rest_yy + 1e-29 * best.weight) return result_of(best, c);
    const Projection there = project(points, next);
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
