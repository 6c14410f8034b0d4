#pragma once

#include <algorithm>

#include "curves/equation.hpp"

namespace vapora::equations {

/// Moller (2007), eq. 4-4. Valid above the pole at T = c. With d = 0 and c = tb / 8 it is the
/// equation of Nannoolal et al. (2008).
struct Moller : Equation<4, 1> {
  static constexpr std::string_view name = "moller";
  static constexpr bool may_turn = false;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    return log_atmosphere + b * (t.value - tb) / (t.value - c) + d * (t.log - log_tb);
  }

  /// A pole given as NaN follows the boiling point, by eq. 4-3.
  template <class K>
  static void derive(Coefficients<K>& k) {
    auto& [tb, b, d, c, log_tb] = k;
    log_tb = log(tb);
    if (std::isnan(value_of(c))) c = exp(1.485 * log_tb) / 135.0 - 2.65;
  }

  static double pole(const Coefficients<double>& k) { return k[3]; }

  /// The slope b (tb - c) / (T - c)^2 + d / T is zero where (T - c)^2 = 2 s T.
  static Range range(const Coefficients<double>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    Range range{.low = std::max(c, 0.0)};
    const double s = b * (c - tb) / (2.0 * d);
    if (d == 0.0 || s <= 0.0 || s + 2.0 * c <= 0.0) return range;
    const double turn = c + s + std::sqrt(s * (s + 2.0 * c));
    if (d < 0.0) {
      range.high = std::min(range.high, turn);
      if (c < 0.0) range.low = c * c / turn;
    } else {
      range.low = turn;
    }
    return range;
  }

  /// Exact for d = 0; otherwise from the curve without d that has the same slope at tb.
  template <class Real>
  static Real guess(const Real& target, const Real& /*usual*/, const Coefficients<Real>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    const Real steepness = b * tb + d * (tb - c);
    const Real rise = (target - log_atmosphere) * tb;
    return (steepness * tb - rise * c) / (steepness - rise);
  }
};

}  // namespace vapora::equations
