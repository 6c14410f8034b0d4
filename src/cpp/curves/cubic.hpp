// The saturation state of a cubic equation of state, P = RT / (v - b) - a / ((v + d1 b)(v + d2 b)).
//
// In reduced form it depends on one number alone, theta = a / (b R T).
#pragma once

#include <array>
#include <numbers>

#include "curves/dual.hpp"

namespace vapora {

struct Cubic {
  double d1, d2;
  double omega_a, omega_b, critical_z;

  /// From the alpha function and the reduced temperature.
  template <class Real>
  [[nodiscard]] Real theta(const Real& alpha, const Real& tr) const {
    return omega_a / omega_b * alpha / tr;
  }
};

inline constexpr Cubic redlich_kwong{1.0, 0.0, 0.42748023354034140, 0.086640349964957721, 1.0 / 3};
inline constexpr Cubic peng_robinson{1.0 + std::numbers::sqrt2, 1.0 - std::numbers::sqrt2,
                                     0.45723552892138218, 0.077796073903888455,
                                     0.30740130869870386};

template <class Real>
struct Saturation {
  Real log_pressure;  ///< ln(P b / (R T))
  Real log_phi;       ///< Of the fugacity coefficient, which both phases share.
};

/// Solves for equal fugacities. The slopes are by theta. NaN above the critical point.
Saturation<Dual<double, 1>> solve_saturation(const Cubic& cubic, double theta);

/// The same for each lane of a batch.
template <class Real>
Saturation<Dual<Real, 1>> saturation_with_slopes(const Cubic& cubic, const Real& theta) {
  double lanes[4][Real::size];
  theta.store_unaligned(lanes[0]);
  for (std::size_t i = 0; i < Real::size; ++i) {
    const auto [pressure, phi] = solve_saturation(cubic, lanes[0][i]);
    lanes[0][i] = pressure.value;
    lanes[1][i] = pressure.slopes[0];
    lanes[2][i] = phi.value;
    lanes[3][i] = phi.slopes[0];
  }
  return {{Real::load_unaligned(lanes[0]), {Real::load_unaligned(lanes[1])}},
          {Real::load_unaligned(lanes[2]), {Real::load_unaligned(lanes[3])}}};
}

template <class Real>
Saturation<Real> saturation(const Cubic& cubic, const Real& theta) {
  const auto [pressure, phi] = saturation_with_slopes(cubic, theta);
  return {pressure.value, phi.value};
}

template <class Real, std::size_t N>
Saturation<Dual<Real, N>> saturation(const Cubic& cubic, const Dual<Real, N>& theta) {
  const auto [pressure, phi] = saturation_with_slopes(cubic, theta.value);
  return {theta.chain(pressure.value, pressure.slopes[0]), theta.chain(phi.value, phi.slopes[0])};
}

}  // namespace vapora
