// The polynomial forms of Moller (2007), section 2.2.4.3.
#pragma once

#include <utility>

#include "curves/equation.hpp"

namespace vapora::equations {

/// Ambrose's series, T ln P = a0 / 2 + a1 T1(x) + ... + a9 T9(x), with x from -1 to 1 over the
/// range. The ends of the range follow the ten coefficients.
struct Chebyshev : Equation<12> {
  static constexpr std::string_view name = "chebyshev";
  static constexpr std::string_view parameters = "a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 t_min t_max";

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto x = (2.0 * t.value - (k[11] + k[10])) / (k[11] - k[10]);
    auto behind = 0.0 * x;  // Clenshaw's recurrence.
    auto sum = behind;
    for (std::size_t i = 9; i > 0; --i) behind = std::exchange(sum, 2.0 * x * sum - behind + k[i]);
    return (x * sum - behind + 0.5 * k[0]) / t.value;
  }

  static Range range(const Coefficients<double>& k) { return {std::nextafter(k[10], 0.0), k[11]}; }
};

/// Ledanois's form, eqs. 2-63 to 2-65: Newton's polynomial in 1/Tr through up to four anchors,
/// plus a residue that vanishes at each. Given are c0 to c3, Tc, and each anchor's T and P, NaN
/// for the unused last ones. Derived are the divided differences, and the factors u / Tr - v.
struct Interpolation : Equation<13, 12> {
  static constexpr std::string_view name = "interpolation";
  static constexpr std::string_view parameters = "c0 c1 c2 c3 tc t1 p1 t2 p2 t3 p3 t4 p4";
  static constexpr std::size_t anchors = 4, tc = 4, points = 5, differences = 13, u = 17, v = 21;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const auto tr = t.value / k[tc];
    auto sum = k[0] + tr * (k[1] + tr * (k[2] + tr * k[3]));
    for (std::size_t j = anchors; j-- > 0;)
      sum = k[differences + j] + (k[u + j] / tr - k[v + j]) * sum;
    return sum;
  }

  template <class K>
  static void derive(Coefficients<K>& k) {
    const K zero = 0.0 * k[tc];
    for (std::size_t j = 0; j < anchors; ++j) {
      K& t = k[points + 2 * j];
      K& p = k[points + 2 * j + 1];
      if (j > 0 && std::isnan(value_of(t))) {
        t = p = k[differences + j] = k[u + j] = zero;
        k[v + j] = zero - 1.0;
        continue;
      }
      k[u + j] = zero + 1.0;
      k[v + j] = k[tc] / t;
      K difference = log(p);
      for (std::size_t i = 0; i < j; ++i) {
        difference = (difference - k[differences + i]) / (k[u + i] * k[v + j] - k[v + i]);
      }
      k[differences + j] = difference;
    }
  }

  static Range range(const Coefficients<double>& k) { return {.high = k[tc]}; }
};

}  // namespace vapora::equations
