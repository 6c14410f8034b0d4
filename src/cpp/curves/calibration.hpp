// The width of a method's intervals, from its errors on compounds that it was not fitted to.
#pragma once

#include <span>

#include "curves/student.hpp"
#include "curves/table.hpp"

namespace vapora {

/// The spread widens with the molecule's mass, with a caution, and with the networks' disagreement.
struct Calibration {
  static constexpr std::string_view fields =
      "floor growth log_reference mass caution ensemble_spread";
  double floor, growth, log_reference, mass, caution, ensemble_spread;
};

/// `measured_pressures` is empty, or has that through which each curve passes, or NaN.
inline Column<Spread> calibrated(const CurveTable& table, const Calibration& alone,
                                 const Calibration& anchored,
                                 std::span<const double> measured_pressures) {
  auto spreads = Column<Spread>::unset(table.size());
  Spread* rows = spreads.edit();
  for (std::size_t row = 0; row < table.size(); ++row) {
    const bool is_alone = measured_pressures.empty() || std::isnan(measured_pressures[row]);
    const Calibration& k = is_alone ? alone : anchored;
    const double mass = std::max(table.molar_mass[row].value / 100, 1.0);
    const double disagreement = k.ensemble_spread * table.ensemble_spread[row];
    const double factor = std::exp(k.mass * std::log(mass) + (table.caution[row] ? k.caution : 0)) *
                          std::sqrt(1 + disagreement * disagreement);
    rows[row] = {k.floor * factor, k.growth * factor,
                 is_alone ? k.log_reference : std::log(measured_pressures[row]), method_freedom};
  }
  return spreads;
}

}  // namespace vapora
