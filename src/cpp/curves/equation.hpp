// What an equation is: a struct whose `log_pressure` gives ln(P / Pa), generic in the type of the
// temperature and of the coefficients. Values, SIMD kernels, the derivative, the inverse and the
// Jacobian of a fit all come from that one function.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "curves/dual.hpp"
#include "curves/terms.hpp"

namespace vapora {

inline constexpr double atmosphere = 101'325.0;
inline constexpr double log_atmosphere = 11.526088451496509;
inline constexpr double gas_constant = 8.31446261815324;

/// The logarithm rides along, so that a grid takes it once for each temperature.
template <class Real>
struct Temperature {
  Real value, log;

  static Temperature of(const Real& t) {
    using std::log;
    return {t, log(t)};
  }
};

/// An equation has `Given` parameters, followed by `Derived` numbers that depend on them alone.
/// Its `parameters` names the given ones, with a space between two. It hides whichever
/// of these defaults do not suit it.
template <std::size_t Given, std::size_t Derived = 0>
struct Equation {
  static constexpr std::size_t given = Given, size = Given + Derived;
  template <class K>
  using Coefficients = std::array<K, size>;

  template <class K>
  static void derive(Coefficients<K>& /*k*/) {}

  /// Where the formula has a meaning.
  static Range range(const Coefficients<double>& /*k*/) { return {}; }
  /// The temperature at which it diverges.
  static double pole(const Coefficients<double>& /*k*/) { return 0; }
  /// Whether the range has to be searched for turning points.
  static constexpr bool may_turn = true;
  /// Whether it takes plain doubles too, as the interval of a fit needs.
  static constexpr bool has_scalar_form = true;

  /// Where to start the search for the temperature at which ln P is `target`. It comes in two
  /// steps, since the processor overlaps short ones better; `rough` is what the first one gave.
  template <class Real>
  static Real rough_guess(const Real& /*target*/, const Real& t_branch,
                          const Coefficients<Real>& /*k*/) {
    return t_branch;
  }
  template <class Real>
  static Real guess(const Real& /*target*/, const Real& rough, const Coefficients<Real>& /*k*/) {
    return rough;
  }
};

}  // namespace vapora
