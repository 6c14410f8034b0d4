// The loops of a curve fit over its points, once for each instruction set.
#pragma once

#include <cstddef>

namespace vapora {

/// One compound's points. Each array goes on to a multiple of `padding`, with weights of zero.
struct PointColumns {
  static constexpr std::size_t padding = 8;
  const double *t, *log_pressure, *weight;
  double* scratch;
  std::size_t count;
};

/// ln P against x = 1 / (T + C), and what is left of it and of z = x^2 = -dx/dC beside that line.
struct Projection {
  double weight, x, y, z;  ///< The total weight, and the means.
  double xx;               ///< The sum of squares about the mean.
  double y_slope, z_slope;
  double rest_yy, rest_yz, rest_zz;
  double rest_y_cubes;  ///< The residuals times x^3, for the second derivative.
};

struct FitKernels {
  /// In place. The array goes on to a multiple of PointColumns::padding.
  void (*take_logarithms)(double* values, std::size_t count);
  Projection (*project)(const PointColumns& points, double c);
};

namespace baseline {
FitKernels fit_kernels();
}
namespace avx2 {
FitKernels fit_kernels();
}
namespace avx512 {
FitKernels fit_kernels();
}

}  // namespace vapora
