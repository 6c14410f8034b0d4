// Weights that let a fit resist outliers.
#pragma once

#include <span>
#include <vector>

#include "fit/starting_values.hpp"

namespace vapora {

/// Keeps its buffers between calls.
class RobustScale {
 public:
  /// Residuals from a line that even a third of wild points cannot move: Siegel's repeated median.
  void residuals_from_median_line(std::span<const Point> points, std::span<double> residuals);

  /// The standard deviation of the good points, from the median residual. It never goes under
  /// 1 %, or smoothed data would make outliers of one another.
  double scale_of(std::span<const double> residuals);

 private:
  std::vector<double> inner_, outer_;
};

/// Of Geman and McClure's loss. It multiplies the residual, and never quite reaches zero, so a
/// point that an early fit has wronged can come back.
inline double robust_weight(double residual, double scale) {
  return 1 / (1 + square(residual / (3 * scale)));
}

/// Far outside the scatter, and by an amount that matters.
inline bool is_outlier(double residual, double scale) {
  return std::abs(residual) > std::fmax(5 * scale, 0.1);
}

}  // namespace vapora
