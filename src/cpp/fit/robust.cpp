#include "fit/robust.hpp"

#include <algorithm>

namespace vapora {
namespace {

double median_of(std::vector<double>& values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

void RobustScale::residuals_from_median_line(std::span<const Point> points,
                                             std::span<double> residuals) {
  // A typical Antoine C takes most of the bend out of the line.
  const double pole =
      0.15 * std::ranges::min(points, {}, [](const Point& p) { return p.t.value; }).t.value;
  const auto x = [pole](const Point& p) { return 1 / (p.t.value - pole); };
  const std::size_t stride = points.size() / 48 + 1;

  outer_.clear();
  for (std::size_t i = 0; i < points.size(); i += stride) {
    inner_.clear();
    for (std::size_t j = 0; j < points.size(); j += stride) {
      const double run = x(points[j]) - x(points[i]);
      if (run != 0) inner_.push_back((points[j].log_pressure - points[i].log_pressure) / run);
    }
    outer_.push_back(median_of(inner_));
  }
  const double slope = median_of(outer_);

  outer_.clear();
  for (const Point& p : points) outer_.push_back(p.log_pressure - slope * x(p));
  std::ranges::copy(outer_, residuals.begin());
  const double intercept = median_of(outer_);
  for (double& residual : residuals) residual -= intercept;
}

double RobustScale::scale_of(std::span<const double> residuals) {
  outer_.clear();
  for (const double residual : residuals) outer_.push_back(std::abs(residual));
  return std::max(1.4826 * median_of(outer_), 0.01);
}

}  // namespace vapora
