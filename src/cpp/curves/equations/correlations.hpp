// Equations whose coefficients come from fits to one compound's data.
#pragma once

#include <algorithm>
#include <numbers>

#include "curves/equation.hpp"

namespace vapora::equations {

struct Antoine : Equation<3> {
  static constexpr std::string_view name = "antoine";
  static constexpr std::string_view parameters = "A B C";
  static constexpr bool may_turn = false;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c] = k;
    return a - b / (t.value + c);
  }

  static double pole(const Coefficients<double>& k) { return -k[2]; }
  static Range range(const Coefficients<double>& k) { return {.low = std::max(pole(k), 0.0)}; }

  template <class Real>
  static Real guess(const Real& target, const Real& /*rough*/, const Coefficients<Real>& k) {
    const auto& [a, b, c] = k;
    return b / (a - target) - c;
  }
};

/// Dalton's equation, Moller (2007), eq. 2-58.
struct Dalton : Equation<2> {
  static constexpr std::string_view name = "dalton";
  static constexpr std::string_view parameters = "A B";
  static constexpr bool may_turn = false;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b] = k;
    return a + b * t.value;
  }
};

/// Bose's equation, Moller (2007), eq. 2-59.
struct Bose : Equation<4> {
  static constexpr std::string_view name = "bose";
  static constexpr std::string_view parameters = "A B C D";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c, d] = k;
    const auto x = 1.0 / t.value;
    return a + x * (x * (c + d * x) - b);
  }
};

/// The extended Antoine equation, Moller (2007), eq. 2-20. With the right exponent it is also the
/// form of Tu, SIMPOL, EVAPORATION and Myrdal-Yalkowsky.
struct Dippr101 : Equation<5> {
  static constexpr std::string_view name = "dippr101";
  static constexpr std::string_view parameters = "A B C D E";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c, d, e] = k;
    return a + b / t.value + c * t.log + d * exp(e * t.log);
  }
};

/// Moller (2007), eqs. 2-16 and 2-17, with the reduced temperature where the scan shows Tc.
struct Cox : Equation<5> {
  static constexpr std::string_view name = "cox";
  static constexpr std::string_view parameters = "tb Ac E F tc";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    using std::numbers::ln10;
    const auto& [tb, ac, e, f, tc] = k;
    const auto tr = t.value / tc;
    return log_atmosphere +
           ln10 * ac * exp(ln10 * e * (1.0 - tr) * (f - tr)) * (1.0 - tb / t.value);
  }

  static Range range(const Coefficients<double>& k) { return {.high = k[4]}; }
};

/// Cox's equation as most papers now print it, for which no critical point is needed.
struct CoxSeries : Equation<5, 1> {
  static constexpr std::string_view name = "cox-series";
  static constexpr std::string_view parameters = "t0 A B C p0";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [t0, a, b, c, p0, log_p0] = k;
    return log_p0 + (1.0 - t0 / t.value) * exp(a + t.value * (b + c * t.value));
  }

  template <class K>
  static void derive(Coefficients<K>& k) {
    k[5] = log(k[4]);
  }
};

/// The logarithms of Pc and Tc are derived.
struct Reduced : Equation<6, 2> {
  static constexpr std::string_view parameters = "A B C D pc tc";

  template <class K>
  static void derive(Coefficients<K>& k) {
    k[6] = log(k[4]);
    k[7] = log(k[5]);
  }

  static Range range(const Coefficients<double>& k) { return {.high = k[5]}; }
};

/// Moller (2007), eq. 2-21. It is also the form of Lee and Kesler (1975).
struct Riedel : Reduced {
  static constexpr std::string_view name = "riedel";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c, d, pc, tc, log_pc, log_tc] = k;
    const auto tr = t.value / tc;
    return log_pc + a + b / tr + c * (t.log - log_tc) + d * square(square(tr) * tr);
  }
};

struct Wagner36 : Reduced {
  static constexpr std::string_view name = "wagner-3-6";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c, d, pc, tc, log_pc, log_tc] = k;
    const auto tau = (tc - t.value) / tc;
    const auto cube = square(tau) * tau;
    return log_pc +
           (a * tau + b * pow_three_halves(tau) + c * cube + d * square(cube)) * tc / t.value;
  }
};

/// It is also the form of Ambrose and Walton (1989).
struct Wagner25 : Reduced {
  static constexpr std::string_view name = "wagner-2.5-5";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c, d, pc, tc, log_pc, log_tc] = k;
    const auto tau = (tc - t.value) / tc;
    const auto root = pow_three_halves(tau);
    return log_pc + (a * tau + b * root + c * root * tau + d * square(root * tau)) * tc / t.value;
  }
};

}  // namespace vapora::equations
