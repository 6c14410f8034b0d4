// The saturation pressure of the Soave-Redlich-Kwong equation, for each kind of alpha function.
#pragma once

#include "curves/cubic.hpp"
#include "curves/equation.hpp"

namespace vapora::equations {

/// Tc and Pc, then the alpha function's parameters.
template <class Alpha, std::size_t Given>
struct Srk : Equation<Given> {
  static constexpr bool may_turn = false, has_scalar_form = false;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const std::array<K, Given>& k) {
    const auto tr = t.value / k[0];
    const auto state = saturation(redlich_kwong, redlich_kwong.theta(Alpha::alpha(tr, k), tr));
    return state.log_pressure + log(k[1] * tr / redlich_kwong.omega_b);
  }

  /// Far below any triple point, alpha functions stop making sense.
  static Range range(const std::array<double, Given>& k) { return {0.1 * k[0], k[0]}; }

 private:
  Srk() = default;
  friend Alpha;
};

/// Moller (2007), eq. 2-51. With c2 = c3 = 0 it is Soave's.
struct SrkMathiasCopeman : Srk<SrkMathiasCopeman, 5> {
  static constexpr std::string_view name = "srk-mathias-copeman";
  static constexpr std::string_view parameters = "tc pc c1 c2 c3";

  template <class Real, class K>
  static Real alpha(const Real& tr, const Coefficients<K>& k) {
    const auto& [tc, pc, c1, c2, c3] = k;
    const Real x = 1.0 - sqrt(tr);
    return square(1.0 + x * (c1 + x * (c2 + x * c3)));
  }
};

/// Moller (2007), eq. 2-52, for two fluids that the acentric factor interpolates between.
struct SrkTwu : Srk<SrkTwu, 9> {
  static constexpr std::string_view name = "srk-twu";
  static constexpr std::string_view parameters = "tc pc omega L0 M0 N0 L1 M1 N1";

  template <class Real, class K>
  static Real alpha(const Real& tr, const Coefficients<K>& k) {
    const auto& [tc, pc, omega, l0, m0, n0, l1, m1, n1] = k;
    const Real log_tr = log(tr);
    const auto of_fluid = [&log_tr](const K& l, const K& m, const K& n) {
      return exp(n * (m - 1.0) * log_tr + l * (1.0 - exp(n * m * log_tr)));
    };
    return (1.0 - omega) * of_fluid(l0, m0, n0) + omega * of_fluid(l1, m1, n1);
  }
};

}  // namespace vapora::equations
