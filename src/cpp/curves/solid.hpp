// From the pressure of the subcooled liquid to that of the solid: Moller (2007), section 2.4.
//
//     ln(Ps / Pl) = -(Hfus / R) (1/T - 1/Tm) + (dCp / R) (Tm/T - 1 - ln(Tm/T))
//
// dCp is the liquid's heat capacity less the solid's.
#pragma once

#include <span>

#include "curves/curve_set.hpp"

namespace vapora {

/// An estimated melting point stays below this share of the temperature at which the liquid ends.
inline constexpr double highest_melting = 0.98;

/// Walden's rule: the enthalpy of fusion, where nothing but the melting point is known.
inline Property by_walden(double tm) { return {56.5 * tm, origin::estimated, 0.3}; }

/// What is known of the melting of each structure of a batch.
struct Fusion {
  Column<Property> tm, hfus;
  Notes source;  ///< Of a melting point from a bank.
};

/// These values outrank the table's, where they are known. An estimated entropy of fusion is kept.
CurveTable with_fusion(CurveTable table, const Fusion& known);

/// A solid ends at a known melting point. Above an estimated one, it goes on as the liquid. A curve
/// that is no liquid's stays as it is. `dcp` is empty, or has a value for each solid that ends.
CurveTable in_phase(const CurveSet& liquids, double wanted, std::span<const double> dcp,
                    const Wording& wording, const Execution& execution);

}  // namespace vapora
