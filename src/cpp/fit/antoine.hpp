// Antoine's equation by variable projection: for a given C, A and B are those of a straight line.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "fit/kernels.hpp"
#include "fit/starting_values.hpp"

namespace vapora {

struct Bounds {
  double lower, upper;
};

/// Where C lies for real liquids and solids, given the lowest temperature of the points.
Bounds physical_antoine_offset(double coldest);

struct AntoineFit {
  std::array<double, 3> parameters;
  double cost;                            ///< The weighted sum of the squared residuals.
  std::array<double, 9> covariance_root;  ///< L by rows, for which L L' is the inverse of J'J.
};

/// Nothing, if the points need the general solver to tell what is wrong with them.
std::optional<AntoineFit> fit_antoine(std::span<const Point> points, Bounds offset,
                                      std::vector<double>& scratch);

}  // namespace vapora
