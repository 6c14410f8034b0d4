#include "fit/starting_values.hpp"

#include <Eigen/Core>
#include <algorithm>

namespace vapora {
namespace {

template <int N>
struct Moments {
  Eigen::Vector<double, N> mean;
  Eigen::Matrix<double, N, N> covariance;
};

/// The weighted moments of N functions of the points.
template <int N, class Functions>
Moments<N> moments_of(std::span<const Point> points, Functions functions) {
  const Eigen::Vector<double, N> origin = functions(points[0]);
  Eigen::Vector<double, N> sum = Eigen::Vector<double, N>::Zero();
  Eigen::Matrix<double, N, N> products = Eigen::Matrix<double, N, N>::Zero();
  double total = 0;
  for (const Point& point : points) {
    const Eigen::Vector<double, N> x = point.weight * (functions(point) - origin);
    total += square(point.weight);
    sum += point.weight * x;
    products += x * x.transpose();
  }
  sum /= total;
  return {origin + sum, products / total - sum * sum.transpose()};
}

}  // namespace

Line Line::through(std::span<const Point> points) {
  const auto [mean, c] = moments_of<2>(
      points, [](const Point& p) { return Eigen::Vector2d(-1 / p.t.value, p.log_pressure); });
  // With one temperature only, Trouton's rule has to give the slope.
  const double slope = c(0, 0) > 0 ? c(0, 1) / c(0, 0) : 11 * points[0].t.value;
  return {mean(1) - slope * mean(0), slope};
}

double antoine_offset(std::span<const Point> points) {
  const auto [mean, c] = moments_of<3>(points, [](const Point& p) {
    return Eigen::Vector3d(p.t.value, p.log_pressure, p.t.value * p.log_pressure);
  });
  const double offset =
      (c(0, 1) * c(0, 2) - c(0, 0) * c(1, 2)) / (c(0, 0) * c(1, 1) - square(c(0, 1)));
  const double coldest =
      std::ranges::min(points, {}, [](const Point& p) { return p.t.value; }).t.value;
  return offset > -0.6 * coldest && offset < coldest ? offset : -0.15 * coldest;
}

}  // namespace vapora
