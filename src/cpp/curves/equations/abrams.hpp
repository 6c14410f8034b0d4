// Abrams, Massaldi and Prausnitz (1974): a liquid of loosely coupled harmonic oscillators.
#pragma once

#include <numbers>

#include "curves/equation.hpp"

namespace vapora::equations {

/// With its five coefficients free: Moller (2007), eq. 2-40.
struct Abrams : Equation<5> {
  static constexpr std::string_view name = "abrams";
  static constexpr std::string_view parameters = "A B C D E";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto& [a, b, c, d, e] = k;
    return a + b / t.value + c * t.log + t.value * (d + e * t.value);
  }
};

/// With the coefficients from the number of oscillators s, their energy, the van der Waals volume
/// and the constant alpha: eqs. 2-41 to 2-45. The 2 of the last belongs in the denominator, as
/// the series for ln(1 + (s - 1) x + (s - 1)(s - 2) x^2) shows.
struct AbramsKinetic : Equation<4, 5> {
  static constexpr std::string_view name = "abrams-kinetic";
  static constexpr std::string_view parameters = "s E0 Vw alpha";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    return Abrams::log_pressure(t, std::array{k[4], k[5], k[6], k[7], k[8]});
  }

  template <class K>
  static void derive(Coefficients<K>& k) {
    auto& [s, energy, volume, alpha, a, b, c, d, e] = k;
    const K theta = energy / gas_constant;
    a = log(gas_constant * alpha / volume) + (s - 0.5) * log(theta) - log_gamma(s);
    b = -theta;
    c = 1.5 - s;
    d = (s - 1.0) / theta;
    e = (s - 3.0) * (s - 1.0) / (2.0 * square(theta));
  }

 private:
  /// Stirling's series, twenty steps up. Unlike std::lgamma, it can be differentiated.
  template <class K>
  static K log_gamma(K x) {
    K product = x;
    for (int step = 1; step < 20; ++step) product = product * (x + static_cast<double>(step));
    x = x + 20.0;
    const K y = 1.0 / square(x);
    const K series = (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y / 1680.0))) / x;
    return (x - 0.5) * log(x) - x + 0.5 * log(2 * std::numbers::pi) + series - log(product);
  }
};

}  // namespace vapora::equations
