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

  /// With s = (T - tb) / (T + tb), ln(T / tb) is 2 s (1 + s^2 / 3 + s^4 / 5 + ...). If the series
  /// is held, the equation is a quadratic in T - tb. A first solution gives a better value for it.
  template <class Real>
  static Real guess(const Real& target, const Real& /*usual*/, const Coefficients<Real>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    const Real y = target - log_atmosphere;
    const Real to_pole = tb - c;
    const Real numerator = 4.0 * y * to_pole * tb;
    const Real linear = 2.0 * tb * (b - y) - y * to_pole;
    const auto denominator = [b = b, y, to_pole, numerator, linear](const Real& e) {
      const Real middle = linear + e * to_pole;
      return middle + sqrt(square(middle) + 2.0 * (b + e - y) * numerator);
    };
    const Real s2 = square(numerator / (numerator + 2.0 * tb * denominator(2.0 * d)));
    return tb + numerator / denominator(d * (2.0 + s2 * (2.0 / 3 + s2 * (2.0 / 5))));
  }
};

}  // namespace vapora::equations
