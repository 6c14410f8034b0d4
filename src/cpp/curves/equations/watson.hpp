#pragma once

#include "curves/equation.hpp"

namespace vapora::equations {

/// Watson's enthalpy, integrated with Tc = 1.5 Tb: Moller (2007), eq. 2-38. The exponent is
/// m0 + m1 T / Tb, which takes in Grain's modification.
struct Watson : Equation<4, 1> {
  static constexpr std::string_view name = "watson";
  static constexpr std::string_view parameters = "tb entropy m0 m1";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [tb, entropy, m0, m1, log_tb] = k;
    const auto x = t.value / tb;
    const auto m = m0 + m1 * x;
    const auto base = 3.0 - 2.0 * x;
    const auto power = exp(m * log(base));
    return log_atmosphere + entropy * (1.0 - power / x - 2.0 * m * power / base * (t.log - log_tb));
  }

  template <class K>
  static void derive(Coefficients<K>& k) {
    k[4] = log(k[0]);
  }

  static Range range(const Coefficients<double>& k) { return {.high = 1.5 * k[0]}; }
};

}  // namespace vapora::equations
