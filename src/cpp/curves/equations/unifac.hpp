#pragma once

#include "curves/cubic.hpp"
#include "curves/equation.hpp"

namespace vapora::equations {

/// Marjani et al. (2011), eq. 1: ln(phi P) is the groups' Gibbs energy over RT, plus the residual
/// UNIFAC term. Given are A1 to A4 of eq. 3 summed over the molecule, ln of the pressure unit,
/// Tc, the acentric factor, the surface of each main group, and the matrix of their interactions.
struct Unifac : Equation<27> {
  static constexpr bool has_scalar_form = false;
  static constexpr std::string_view name = "unifac";
  static constexpr std::string_view parameters =
      "A1 A2 A3 A4 log_unit tc omega q0 q1 q2 q3 "
      "a00 a01 a02 a03 a10 a11 a12 a13 a20 a21 a22 a23 a30 a31 a32 a33";
  static constexpr std::size_t groups = 4, unit = 4, tc = 5, omega = 6, surface = 7, energy = 11;

  template <class Real, class K>
  static auto log_pressure(const Temperature<Real>& t, const Coefficients<K>& k) {
    const Real inverse = 1.0 / t.value;
    const Real gibbs = k[0] * inverse + k[1] + k[2] * t.value + k[3] * t.log;
    return k[unit] + gibbs * inverse / gas_constant + residual(inverse, k) - log_phi(t.value, k);
  }

  static Range range(const Coefficients<double>& k) { return {0.1 * k[tc], k[tc]}; }

 private:
  /// Eq. 5, summed over the groups. Its first and last terms then cancel.
  template <class Real, class K>
  static Real residual(const Real& inverse, const Coefficients<K>& k) {
    const K total = k[surface] + k[surface + 1] + k[surface + 2] + k[surface + 3];
    Real sum = 0.0 * inverse;
    for (std::size_t m = 0; m < groups; ++m) {
      Real mixture = 0.0 * inverse;
      for (std::size_t n = 0; n < groups; ++n) {
        mixture = mixture + k[surface + n] * exp(-k[energy + groups * n + m] * inverse);
      }
      sum = sum - k[surface + m] * log(mixture / total);
    }
    return sum;
  }

  /// Of the saturated fluid, by Peng and Robinson (1976).
  template <class Real, class K>
  static Real log_phi(const Real& t, const Coefficients<K>& k) {
    const K kappa = 0.37464 + k[omega] * (1.54226 - 0.26992 * k[omega]);
    const Real tr = t / k[tc];
    const Real alpha = square(1.0 + kappa * (1.0 - sqrt(tr)));
    return saturation(peng_robinson, peng_robinson.theta(alpha, tr)).log_phi;
  }
};

}  // namespace vapora::equations
