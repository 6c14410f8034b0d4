// What a network's outputs mean. _fitting/training/outputs.py computes the same, for training.
// Every output is bounded, so that no molecule, however strange, gets a curve that falls.
#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>

namespace vapora {

/// A parameter set stores these by their names, for good.
struct NetworkConstants {
  static constexpr std::string_view fields =
      "pole_share pole_growth most_pole lean most_lean lean_power lean_doubt most_atoms most_polar "
      "most_doubt tm_error tm_error_growth hfus_error tc_error tc_error_growth";
  double pole_share, pole_growth, most_pole;
  double tilt, most_tilt, tilt_power, tilt_spread;
  double most_atoms, most_polar, most_spread;
  double tm_error, tm_error_growth, hfus_error, tc_error, tc_error_growth;
};

/// One member's, as it gives them. A network of the liquid alone has the first four.
struct NetworkOutputs {
  static constexpr std::string_view fields =
      "size tb entropy bend tm fusion_entropy tc pc ensemble_spread tm_spread";
  static constexpr std::size_t of_the_liquid = 4;
  double size, tb, entropy, bend, tm, fusion_entropy, tc, pc, ensemble_spread, tm_spread;
};

inline constexpr double typical_tb = 450;

/// ln(P / atm) = B (x - 1) / (x - C) + D ln x + E max(0, (x - 1) / (xc - 1))^3, with x = T / Tb.
struct Estimate {
  double log_tb, b, d, c, e, xc;
  double tm, fusion_entropy;    ///< The entropy is over R.
  double tb_spread, tm_spread;  ///< Of their logarithms, among the teachers or the members.

  /// ln(P / atm) at x, without the term in E.
  [[nodiscard]] double plain_at(double x) const { return b * (x - 1) / (x - c) + d * std::log(x); }
  /// Its slope by ln x.
  [[nodiscard]] double slope_at(double x) const {
    return b * (1 - c) * x / ((x - c) * (x - c)) + d;
  }
};

inline double logistic(double x) { return 1 / (1 + std::exp(-x)); }
/// tanh, in a third of the library's time.
inline double bounded(double x) { return 2 * logistic(2 * x) - 1; }

/// Tb grows as a power of a size to which each atom adds its own share. That keeps it credible for
/// molecules far larger than those of training. The pole grows faster than Tb, so that the pressure
/// of a long chain keeps falling, but stops well short of room temperature.
inline Estimate liquid_of(const NetworkOutputs& out, double atoms, const NetworkConstants& k) {
  const double sum = atoms + out.size;
  const double size = std::max(sum, 0.0) + std::log(1 + std::exp(-2 * std::abs(sum))) / 2;
  const double log_tb = 5.01 + 0.48 * std::log(0.2 + size) + 0.6 * bounded(0.4 * out.tb);
  const double entropy = 11.5 * std::exp(0.8 * bounded(0.3 * out.entropy));  // At Tb, over R.
  const double d = entropy * (0.7 * bounded(0.4 * out.bend + 0.4) - 0.4);
  const double c =
      std::min(k.pole_share * std::exp(k.pole_growth * (log_tb - std::log(typical_tb))),
               k.most_pole * std::exp(-log_tb));
  return {log_tb, (entropy - d) * (1 - c), d, c, 0, 0, 0, 0, 0, 0};
}

/// With the critical point, the melting and the spreads.
inline Estimate estimate_of(const NetworkOutputs& out, double atoms, const NetworkConstants& k) {
  Estimate own = liquid_of(out, atoms, k);
  const double log_atoms = std::log(atoms);
  own.xc = 1.02 + 0.73 * logistic(0.4 * out.tc - (log_atoms - 2.3) + 0.2);
  own.e = 3.3 - 0.6 * (log_atoms - 2.3) + 1.4 * bounded(0.25 * out.pc) - own.plain_at(own.xc);
  own.tm = 50 + 700 * logistic(0.3 * out.tm + 0.5 * std::min(log_atoms, std::log(25.0)) - 1.75);
  own.fusion_entropy = (3.5 + 0.25 * atoms) * std::exp(1.8 * bounded(0.25 * out.fusion_entropy));
  own.tb_spread = 0.008 * std::exp(3 * bounded(0.2 * out.ensemble_spread));
  own.tm_spread = 0.03 * std::exp(3 * bounded(0.2 * out.tm_spread));
  return own;
}

}  // namespace vapora
