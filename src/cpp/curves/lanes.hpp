// Curves and their inputs in SIMD registers, for the instruction set of the including file.
#pragma once

#include <bit>
#include <cstddef>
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
  for (std::size_t i = 0; i < count; ++i) out[i] = buffer[i];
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

/// The extra terms and their slope by ln T. It stands apart, to keep the usual loops short.
VAPORA_APART inline Sloped extra_terms(const Extras* extras, const std::int64_t* index, Real t,
                                       Real log_t) {
  const auto k = load_columns<Extras::size>(
      [=](auto lane) { return reinterpret_cast<const double*>(extras + index[lane]); });
  const auto at = [&k](std::size_t offset) { return k[offset / sizeof(double)]; };
  const Sloped inverse{1.0 / t, {-1.0 / t}};
  const Sloped melting =
      -at(offsetof(Extras, heat)) * positive_part(inverse - at(offsetof(Extras, inverse_tm)));
  const Real per_width = at(offsetof(Extras, per_width));
  if (xsimd::all(per_width == 0.0)) return melting;

  const Sloped s{(log_t - at(offsetof(Extras, center))) * per_width, {per_width}};
  Sloped sum{Real(0.0), {Real(0.0)}};
  for (std::size_t n = Extras::degree + 1; n-- > 0;) {
    sum = sum * s + at(offsetof(Extras, polynomial) + n * sizeof(double));
  }
  return melting + sum * exp(Real(-0.5) * square(s));
}

/// One curve in each lane. The index must outlive it.
template <class Equation>
class Lanes {
 public:
  Lanes() = default;
  Lanes(CurveRows rows, const std::int64_t* index) { fetch(rows, index); }

  void fetch(CurveRows rows, const std::int64_t* index) {
    shifted_ = rows.shifted;
    extras_ = rows.extras;
    index_ = index;
    const auto slots = read<Equation, slot::low, 3 + Equation::size>(rows, index);
    low = slots[0];
    high = slots[1];
    t_branch = slots[2];
    unrolled<Equation::size>([&](auto i) { k[i] = slots[3 + i]; });
    if (shifted_) {
      const auto terms = read<Equation, slot::shift, 3>(rows, index);
      shift_ = {terms[0], terms[1], terms[2]};
    }
  }

  template <class Number>
  [[nodiscard]] Number log_pressure(const Temperature<Number>& t) const {
    Number sum = Equation::log_pressure(t, k);
    if (shifted_) sum = sum + shift(t);
    if (extras_ != nullptr) [[unlikely]]
      sum = sum + extra(t);
    return sum;
  }

  /// The same at a bundle of temperatures.
  [[nodiscard]] Bundle log_pressures(const Temperature<Real>* t) const {
    Bundle logs;
    unrolled<interleaved>([&](auto i) { logs[i] = Equation::log_pressure(t[i], k); });
    if (shifted_) [[unlikely]]
      unrolled<interleaved>([&](auto i) { logs[i] += shift(t[i]); });
    if (extras_ != nullptr) [[unlikely]]
      unrolled<interleaved>([&](auto i) { logs[i] += extra(t[i]); });
    return logs;
  }

  /// The slope is by ln T.
  [[nodiscard]] Sloped with_slope(const Temperature<Real>& t) const {
    return log_pressure(Temperature<Sloped>{{t.value, {t.value}}, {t.log, {Real(1.0)}}});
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
  template <class Number>
  [[nodiscard]] Number shift(const Temperature<Number>& t) const {
    return shift_[0] + shift_[1] / t.value + shift_[2] * t.log;
  }

  [[nodiscard]] Real extra(const Temperature<Real>& t) const {
    return extra_terms(extras_, index_, t.value, t.log).value;
  }
  [[nodiscard]] Sloped extra(const Temperature<Sloped>& t) const {
    return extra_terms(extras_, index_, t.value.value, t.log.value);
  }

  const Extras* extras_;
  const std::int64_t* index_;
  std::array<Real, 3> shift_;
  bool shifted_;
};

}  // namespace vapora::VAPORA_ISA
