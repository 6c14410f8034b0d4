// Curves and their inputs in SIMD registers, for the instruction set of the including file.
#pragma once

#include <bit>
#include <cstddef>
#include <cstring>
#include <limits>

#include "curves/equation.hpp"
#include "curves/kernels.hpp"
#include "simd/columns.hpp"
#include "simd/elementary.hpp"

namespace vapora::VAPORA_ISA {

using Real = Batch<double>;
using Mask = Real::batch_bool_type;
using Sloped = Dual<Real, 1>;
inline constexpr std::size_t lanes = Real::size;
inline constexpr double nan = std::numeric_limits<double>::quiet_NaN();

inline std::size_t count_true(const Mask& mask) {
  return static_cast<std::size_t>(std::popcount(mask.mask()));
}
constexpr std::size_t lanes_in(std::size_t left) { return left < lanes ? left : lanes; }

/// A short batch is filled up. No kernel counts NaN as out of range.
inline Real load(const double* x, std::size_t count, double filler = nan) {
  if (count == lanes) return Real::load_unaligned(x);
  double buffer[lanes];
  for (std::size_t i = 0; i < lanes; ++i) buffer[i] = i < count ? x[i] : filler;
  return Real::load_unaligned(buffer);
}

inline void store(const Real& value, double* out, std::size_t count) {
  if (count == lanes) {
    value.store_unaligned(out);
    return;
  }
  double buffer[lanes];
  value.store_unaligned(buffer);
  // `out` may hold integers.
  for (std::size_t i = 0; i < count; ++i) std::memcpy(out + i, buffer + i, sizeof(double));
}

/// A temperature that has no logarithm is out of every range, so what it gives is never used.
/// One under 1e-308 K gets a logarithm near -709.
inline Temperature<Real> with_log(const Real& t) { return {t, unchecked_logarithm(t)}; }

template <class Equation>
const double* row_of(CurveRows rows, std::int64_t curve) {
  return rows.data + curve * static_cast<std::int64_t>(slot::stride<Equation>);
}

/// A register for each slot, with a curve in each lane.
template <class Equation, std::size_t First, std::size_t Count>
auto read(CurveRows rows, const std::int64_t* index) {
  return load_columns<Count>(
      [=](auto lane) { return row_of<Equation>(rows, index[lane]) + First; });
}

using CorrectionLanes = std::array<Real, sizeof(Correction) / sizeof(double)>;

VAPORA_APART inline void load_corrections(const Correction* all, const std::int64_t* index,
                                          CorrectionLanes& out) {
  out = load_columns<std::tuple_size_v<CorrectionLanes>>(
      [=](auto lane) { return reinterpret_cast<const double*>(all + index[lane]); });
}

/// The correction and its slope by ln T. It stands apart, to keep the usual loops short.
VAPORA_APART inline Sloped correction_at(const CorrectionLanes& k, Real log_t) {
  const auto at = [&k](std::size_t offset) { return k[offset / sizeof(double)]; };
  const Real per_width = at(offsetof(Correction, per_width));
  const Real s = (log_t - at(offsetof(Correction, center))) * per_width;
  Real sum = 0.0;
  Real slope = 0.0;
  for (std::size_t n = std::extent_v<decltype(Correction::polynomial)>; n-- > 0;) {
    slope = fma(slope, s, sum);
    sum = fma(sum, s, at(offsetof(Correction, polynomial) + n * sizeof(double)));
  }
  const Real fading = exponential(-0.5 * s * s);
  return {sum * fading, {fnma(s, sum, slope) * fading * per_width}};
}

/// One curve in each lane.
template <class Equation>
class Lanes {
 public:
  Lanes() = default;
  Lanes(CurveRows rows, const std::int64_t* index) { fetch(rows, index); }

  void fetch(CurveRows rows, const std::int64_t* index) {
    shifted_ = rows.shifted;
    corrected_ = rows.corrections != nullptr;
    const auto slots = read<Equation, slot::low, 3 + Equation::size>(rows, index);
    low = slots[0];
    high = slots[1];
    t_branch = slots[2];
    unrolled<Equation::size>([&](auto i) { k[i] = slots[3 + i]; });
    if (shifted_) {
      const auto terms = read<Equation, slot::shift, slot::may_turn>(rows, index);
      unrolled<slot::may_turn>([&](auto i) { added_[i] = terms[i]; });
    }
    if (corrected_) [[unlikely]]
      load_corrections(rows.corrections, index, correction_);
  }

  [[nodiscard]] Real log_pressure(const Temperature<Real>& t) const {
    return log_pressure(t, [&] { return 1.0 / t.value; });
  }

  /// `inverse` gives 1 / T, which few curves need.
  [[nodiscard]] Real log_pressure(const Temperature<Real>& t, auto inverse) const {
    Real sum = Equation::log_pressure(t, k);
    if (shifted_) sum += added(t.log, inverse());
    if (corrected_) [[unlikely]]
      sum += correction_at(correction_, t.log).value;
    return sum;
  }

  /// The same at a bundle of temperatures.
  [[nodiscard]] Bundle log_pressures(const Temperature<Real>* t, const Real* inverse) const {
    Bundle logs;
    unrolled<interleaved>([&](auto i) { logs[i] = Equation::log_pressure(t[i], k); });
    if (shifted_) unrolled<interleaved>([&](auto i) { logs[i] += added(t[i].log, inverse[i]); });
    if (corrected_) [[unlikely]]
      unrolled<interleaved>([&](auto i) { logs[i] += correction_at(correction_, t[i].log).value; });
    return logs;
  }

  /// The slope is by ln T.
  [[nodiscard]] Sloped with_slope(const Temperature<Real>& t) const {
    return with_slope(t, [&] { return 1.0 / t.value; });
  }

  [[nodiscard]] Sloped with_slope(const Temperature<Real>& t, auto inverse) const {
    const Temperature<Sloped> here{{t.value, {t.value}}, {t.log, {Real(1.0)}}};
    Sloped sum = Equation::log_pressure(here, k);
    if (shifted_) {
      const Real x = inverse();
      sum = sum + added(here.log, Sloped{x, {-x}});
    }
    if (corrected_) [[unlikely]]
      sum = sum + correction_at(correction_, t.log);
    return sum;
  }

  /// Blanks the values at temperatures out of range, and counts those that a curve was asked for.
  [[nodiscard]] Real restrict(const Real& value, const Real& t, std::size_t& outside) const {
    const Mask inside = (t > low) & (t <= high);
    if (xsimd::all(inside)) [[likely]]
      return value;
    outside += count_true((t <= low) | (t > high));
    return xsimd::select(inside, value, Real(nan));
  }

  Real low, high, t_branch;
  std::array<Real, Equation::size> k;

 private:
  /// The shift and the melting term.
  template <class Number>
  [[nodiscard]] Number added(const Number& log_t, const Number& inverse_t) const {
    const auto& [a, b, c, inverse_tm, heat] = added_;
    return a + b * inverse_t + c * log_t - heat * positive_part(inverse_t - inverse_tm);
  }

  std::array<Real, slot::may_turn> added_;
  bool shifted_, corrected_;
  CorrectionLanes correction_;
};

}  // namespace vapora::VAPORA_ISA
