// The vectorised loops over curves, as plain functions, for each equation and instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "curves/terms.hpp"

namespace vapora {

/// A curve is a row of doubles: these, then its equation's coefficients. A row is made of whole
/// cache lines, and what a pressure needs begins one.
namespace slot {
inline constexpr std::size_t per_line = 8;
inline constexpr std::size_t shift = 0, melting = 3;  ///< The fields of each.
inline constexpr std::size_t may_turn = 5;  ///< Not zero, if the added terms could turn the curve.
inline constexpr std::size_t log_low = 6, log_high = 7;  ///< ln P at the two ends of the range.
inline constexpr std::size_t low = per_line;
inline constexpr std::size_t high = low + 1;
inline constexpr std::size_t t_branch = low + 2;  ///< A temperature at which the curve rises.
inline constexpr std::size_t coefficients = low + 3;
template <class Equation>
inline constexpr std::size_t stride =
    (coefficients + Equation::size + per_line - 1) / per_line * per_line;
}  // namespace slot

struct CurveRows {
  const double* data;
  bool shifted;                   ///< Whether any curve has a shift or a melting term.
  const Correction* corrections;  ///< Or null.

  [[nodiscard]] CurveRows from(std::size_t first, std::size_t stride) const {
    return {data + first * stride, shifted, corrections == nullptr ? nullptr : corrections + first};
  }
};

/// Asks for curve index[i] at x[i], in out[i].
struct Pairs {
  CurveRows rows;
  std::size_t curves;
  const std::int64_t* index;
  const double* x;
  double* out;
  std::size_t count;
};

/// Throws std::out_of_range. It is compiled apart from the kernels, for every processor.
[[noreturn]] void refuse_index(std::int64_t index, std::size_t curves);

/// Asks for `curves` consecutive curves at each of `count` temperatures.
struct Grid {
  static constexpr std::size_t most_temperatures = 2'048;
  CurveRows rows;
  std::size_t curves;
  const double* t;
  std::size_t count;
  double* out;
  std::size_t out_stride;
  const std::int64_t* out_rows;  ///< The row of `out` for each curve; null for 0, 1, 2 and so on.
};

/// Where a curve of a set is kept.
struct Place {
  std::uint32_t block, curve;
};

/// A few hundred points, which stay in the first cache while they go through several kernels. Each
/// array is filled up to whole registers.
struct alignas(64) Run {
  static constexpr std::size_t most = 512, widest = 8;
  double t[most], log_t[most], inverse_t[most];
  double log_p[most], slope[most];  ///< The slope is by ln T.
  std::int64_t rows[most];          ///< The curve of each point,
  Place places[most];               ///< and its place.
  std::size_t count;
  bool is_of_one_curve;  ///< Then only the first register of rows and places is set.
};

/// The kernels return how many inputs lay outside their curve's range. Those give NaN.
struct Kernels {
  using OnPairs = std::size_t (*)(Pairs);
  OnPairs pressure = nullptr, temperature = nullptr;

  std::size_t (*pressure_grid)(Grid) = nullptr;

  /// Writes ln P, and perhaps its slope, for those points of a run that belong to this block.
  using Trace = void (*)(CurveRows rows, std::uint32_t block, Run& run);
  Trace trace = nullptr, trace_with_slope = nullptr;

  /// Narrows each row's range to the rising stretch around its t_branch, and fills in
  /// the pressures at its ends. A curve that does not rise there gets a range of NaN. `data`
  /// is the same memory as the rows.
  void (*find_ranges)(CurveRows rows, double* data, std::size_t curves) = nullptr;
};

/// Each is compiled from kernels.cpp with the flags of its instruction set.
namespace baseline {
Kernels kernels_for(std::string_view equation);
}
namespace avx2 {
Kernels kernels_for(std::string_view equation);
}
namespace avx512 {
Kernels kernels_for(std::string_view equation);
}

}  // namespace vapora
