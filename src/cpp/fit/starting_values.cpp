#include "fit/starting_values.hpp"

#include <algorithm>
#include <array>

namespace vapora {
namespace {

template <std::size_t N>
struct Moments {
  std::array<double, N> mean{};
  std::array<std::array<double, N>, N> covariance{};  ///< Its upper triangle.
};

/// The weighted moments of N functions of the points. Eigen's small vectors are slower.
template <std::size_t N, class Functions>
Moments<N> moments_of(std::span<const Point> points, Functions functions) {
  const std::array<double, N> origin = functions(points[0]);
  Moments<N> moments;
  auto& [mean, covariance] = moments;
  double total = 0;
  for (const Point& point : points) {
    std::array<double, N> x = functions(point);
    for (std::size_t i = 0; i < N; ++i) x[i] = point.weight * (x[i] - origin[i]);
    total += square(point.weight);
    for (std::size_t i = 0; i < N; ++i) {
      mean[i] += point.weight * x[i];
      for (std::size_t j = i; j < N; ++j) covariance[i][j] += x[i] * x[j];
    }
  }
  for (double& sum : mean) sum /= total;
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = i; j < N; ++j)
      covariance[i][j] = covariance[i][j] / total - mean[i] * mean[j];
    mean[i] += origin[i];
  }
  return moments;
}

}  // namespace

Line Line::through(std::span<const Point> points) {
  const auto [mean, c] = moments_of<2>(
      points, [](const Point& p) { return std::array{-1 / p.t.value, p.log_pressure}; });
  // With one temperature only, Trouton's rule has to give the slope.
  const double slope = c[0][0] > 0 ? c[0][1] / c[0][0] : 11 * points[0].t.value;
  return {mean[1] - slope * mean[0], slope};
}

double antoine_offset(std::span<const Point> points) {
  const auto [mean, c] = moments_of<3>(points, [](const Point& p) {
    return std::array{p.t.value, p.log_pressure, p.t.value * p.log_pressure};
  });
  const double offset =
      (c[0][1] * c[0][2] - c[0][0] * c[1][2]) / (c[0][0] * c[1][1] - square(c[0][1]));
  const double coldest =
      std::ranges::min(points, {}, [](const Point& p) { return p.t.value; }).t.value;
  return offset > -0.6 * coldest && offset < coldest ? offset : -0.15 * coldest;
}

}  // namespace vapora
