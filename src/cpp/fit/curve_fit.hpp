// Fits one equation to the points of each of many compounds.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "parallel/parallel.hpp"

namespace vapora {

/// What is wrong with a compound's points. An outcome is one of these, or the solver's Stop.
enum class Fault : std::uint8_t {
  bad_temperature = 16,
  bad_pressure,
  bad_weight,
  too_few_points,
  too_few_temperatures,
  at_bound  ///< There is a curve, but the points would take Antoine's C beyond what is physical.
};

struct FitInput {
  std::span<const std::int64_t> index;  ///< The compound of each point.
  std::span<const double> t, p;
  std::span<const double> weights;       ///< Of the squared residuals of ln P. Empty for all alike.
  std::span<const bool> is_free;         ///< For each parameter of the equation.
  std::span<const double> lower, upper;  ///< NaN for Antoine's C keeps it physical.
  bool robust = false;
};

struct FitSummary {
  double t_min, t_max, points_used;
  double scatter;             ///< The standard deviation of the points used.
  double rms, max_deviation;  ///< Of the residuals, and of P in relative terms; outliers apart.
};

struct FitOutput {
  std::span<double> parameters;  ///< A row for each compound. The fixed ones come filled in.
  /// For each compound, a matrix L with a row for each parameter, for which L L' is the covariance.
  std::span<double> covariance_root;
  std::span<FitSummary> summary;
  std::span<std::uint8_t> outcome;
  std::span<double> residuals;  ///< Measured less fitted ln P, for each point.
  std::span<bool> outliers;
};

void fit_curves(std::string_view equation, const FitInput& input, const FitOutput& output,
                const Execution& execution);

}  // namespace vapora
