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
    const auto rest = multiply_add(d, t.log - log_tb, log_atmosphere);
    return multiply_add(b, (t.value - tb) / (t.value - c), rest);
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

  /// With 2 (T - tb) / (T + tb) in place of ln(T / tb), the equation is a quadratic in T - tb.
  template <class Real>
  static Real guess(const Real& target, const Real& /*usual*/, const Coefficients<Real>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    const Real y = target - log_atmosphere;
    const Real to_pole = tb - c;
    const Real constant = 4.0 * y * to_pole * tb;
    const Real linear = fma(d + d - y, to_pole, (tb + tb) * (b - y));
    const Real quadratic = 2.0 * (d + d - y + b);
    return tb + constant / (linear + sqrt(fma(linear, linear, quadratic * constant)));
  }

  /// A step of Halley's method in 1 / (T - c), where the equation is all but straight. With
  /// w / (1 + v) for T - c, w times the excess of ln P is close to f - f1 v + f2 v^2.
  template <class Real>
  static Real refine(const Real& target, const Temperature<Real>& t, const Coefficients<Real>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    const Real w = t.value - c;
    const Real share = w / t.value;
    const Real bend = d * w * share;
    const Real f = fma(b, t.value - tb, w * fma(d, t.log - log_tb, log_atmosphere - target));
    const Real f1 = fma(b, tb - c, bend);
    const Real f2 = bend * fma(share, Real(-0.5), Real(1.0));
    const Real denominator = fms(f1, f1, f * f2);
    return c + w * denominator / fma(f, f1, denominator);
  }
};

}  // namespace vapora::equations
