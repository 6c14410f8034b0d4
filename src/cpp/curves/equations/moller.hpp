#pragma once

#include <algorithm>

#include "curves/equation.hpp"

namespace vapora::equations {

/// Moller (2007), eq. 4-4. Valid above the pole at T = c. With d = 0 and c = tb / 8 it is the
/// equation of Nannoolal et al. (2008).
struct Moller : Equation<4, 1> {
  static constexpr std::string_view name = "moller";
  static constexpr std::string_view parameters = "tb B D C";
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

  /// With T = tb (1 + s) / (1 - s), ln(T / tb) is 2 atanh s, and the inverse is the root of
  ///   g(s) = b tb s + (d atanh s - y) (tb - c + (tb + c) s),
  /// where y is half of ln(P / atm). This solves the quadratic that has s in place of atanh s.
  template <class Real>
  static Real rough_guess(const Real& target, const Real& /*t_branch*/,
                          const Coefficients<Real>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    const Real y = 0.5 * (target - log_atmosphere);
    const Real half_linear = 0.5 * fma(b, tb, fms(d, tb - c, y * (tb + c)));
    const Real constant = y * (tb - c);
    return constant / (half_linear + sqrt(fma(d * (tb + c), constant, square(half_linear))));
  }

  /// One step of Halley's method on g, which mostly leaves an error under 1e-8.
  template <class Real>
  static Real guess(const Real& target, const Real& s, const Coefficients<Real>& k) {
    const auto& [tb, b, d, c, log_tb] = k;
    const Real s2 = s * s;
    const Real s4 = s2 * s2;
    const auto terms = [&](double n) { return fma(s2, Real(1 / (n + 2)), Real(1 / n)); };
    const Real atanh = s * fma(s4, fma(s4, fma(s4, terms(13), terms(9)), terms(5)), terms(1));
    const Real atanh_slope = fma(s2 + 1.0, fma(s4, s4, s4), s2 + 1.0);

    const Real left = fms(d, atanh, 0.5 * (target - log_atmosphere));
    const Real right = fma(tb + c, s, tb - c);
    const Real left_slope = d * atanh_slope;
    const Real g = fma(b * tb, s, left * right);
    const Real slope = fma(left_slope, right, fma(left, tb + c, b * tb));
    const Real half_bend = left_slope * fma(s * atanh_slope, right, tb + c);

    const Real below = fms(slope, slope, g * half_bend);
    const Real above = fms(s, below, g * slope);  // The new s is above / below.
    return tb * (below + above) / (below - above);
  }
};

/// The same, with a term that sets in at the boiling point and takes the curve to its critical
/// point, where it ends. The caller sees to it that the curve still rises there.
struct MollerCritical : Equation<6, 2> {
  static constexpr std::string_view name = "moller-critical";
  static constexpr std::string_view parameters = "tb B D C E tc";
  static constexpr bool may_turn = false;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [tb, b, d, c, e, tc, log_tb, per_span] = k;
    const auto x = positive_part((t.value - tb) * per_span);
    return Moller::log_pressure(t, plain(k)) + e * x * square(x);
  }

  template <class K>
  static void derive(Coefficients<K>& k) {
    auto& [tb, b, d, c, e, tc, log_tb, per_span] = k;
    log_tb = log(tb);
    per_span = 1.0 / (tc - tb);
  }

  static double pole(const Coefficients<double>& k) { return Moller::pole(plain(k)); }
  static Range range(const Coefficients<double>& k) { return {Moller::range(plain(k)).low, k[5]}; }

  template <class Real>
  static Real rough_guess(const Real& target, const Real& t_branch, const Coefficients<Real>& k) {
    return Moller::rough_guess(target, t_branch, plain(k));
  }
  template <class Real>
  static Real guess(const Real& target, const Real& rough, const Coefficients<Real>& k) {
    return Moller::guess(target, rough, plain(k));
  }

 private:
  template <class K>
  static Moller::Coefficients<K> plain(const Coefficients<K>& k) {
    const auto& [tb, b, d, c, e, tc, log_tb, per_span] = k;
    return {tb, b, d, c, log_tb};
  }
};

}  // namespace vapora::equations
