// e^x and ln x for the kernels' inner loops, good to a few units in the last place. They take about
// half the instructions of xsimd's own, to which they leave the rare extreme arguments.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "simd/batch.hpp"

namespace vapora::VAPORA_ISA {

VAPORA_RARE inline Batch<double> any_exponential(Batch<double> x) { return xsimd::exp(x); }
VAPORA_RARE inline Batch<double> any_logarithm(Batch<double> x) { return xsimd::log(x); }

/// So many registers go through the exponential side by side. Each of its steps has to wait for the
/// one before, and the processor fills that time with the steps of the other registers.
inline constexpr std::size_t interleaved = 4;
using Bundle = std::array<Batch<double>, interleaved>;

/// In place, as 2^k e^r for a whole k, with the polynomial that meets e^r at the Chebyshev nodes.
template <std::size_t N>
void exponentiate(std::array<Batch<double>, N>& x) {
  using Real = Batch<double>;
  static constexpr std::array series{1.0,
                                     1.0,
                                     0.5000000000000019,
                                     0.1666666666666668,
                                     0.0416666666664881,
                                     0.008333333333319601,
                                     0.0013888888952314775,
                                     0.00019841269890047113,
                                     2.4801485482328494e-05,
                                     2.755724091857897e-06,
                                     2.763263963904103e-07,
                                     2.5110037605963777e-08};
  // Adding this rounds to a whole number, and leaves the exponent field of 2^k in the last bits.
  constexpr double rounder = 0x1.8p52 + 1023;
  // NOLINTNEXTLINE(modernize-use-std-numbers): cut short, so that its product with k is exact.
  constexpr double ln2_head = 0x1.62e42feep-1;
  constexpr double ln2_tail = 0x1.a39ef35793c76p-33;
  constexpr double largest = 700;

  std::array<Real, N> rounded;
  std::array<Real, N> r;
  std::array<Real, N> result;
  Real squares = 0.0;
  unrolled<N>([&](auto i) {
    rounded[i] = xsimd::fma(x[i], Real(std::numbers::log2e), Real(rounder));
    const Real k = rounded[i] - rounder;
    r[i] = xsimd::fnma(k, Real(ln2_tail), xsimd::fnma(k, Real(ln2_head), x[i]));
    result[i] = series.back();
    squares = xsimd::fma(x[i], x[i], squares);
  });
  unrolled<series.size() - 1>([&](auto n) {
    const Real term = series[series.size() - 2 - n];
    unrolled<N>([&](auto i) { result[i] = xsimd::fma(result[i], r[i], term); });
  });
  unrolled<N>([&](auto i) {
    const auto exponent = xsimd::bitwise_cast<std::uint64_t>(rounded[i]) << 52;
    result[i] *= xsimd::bitwise_cast<double>(exponent);
  });

  // One test of the sum clears the whole bundle.
  if (!xsimd::all(squares < largest * largest)) [[unlikely]] {
    unrolled<N>([&](auto i) {
      const auto extreme = xsimd::abs(x[i]) > largest;
      if (xsimd::any(extreme)) result[i] = xsimd::select(extreme, any_exponential(x[i]), result[i]);
    });
  }
  unrolled<N>([&](auto i) { x[i] = result[i]; });
}

inline Batch<double> exponential(const Batch<double>& x) {
  std::array one{x};
  exponentiate(one);
  return one[0];
}

/// As k ln 2 + ln m, for m within a factor √2 of 1. With s = (m - 1)/(m + 1), ln m / s is a
/// polynomial in s², found in the same way. It has a meaning for positive, normal numbers only.
inline Batch<double> unchecked_logarithm(const Batch<double>& x) {
  using Real = Batch<double>;
  static constexpr std::array series{2.0,
                                     0.6666666666666765,
                                     0.3999999999930234,
                                     0.2857142876064168,
                                     0.22222197056726048,
                                     0.18183631680229329,
                                     0.1531252814836419,
                                     0.14809710360655276};
  constexpr auto bits_of = [](double y) { return std::bit_cast<std::uint64_t>(y); };
  constexpr std::uint64_t lowest = bits_of(std::numbers::sqrt2 / 2);
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52U) - 1;

  const auto moved = xsimd::bitwise_cast<std::uint64_t>(x) + (bits_of(1.0) - lowest);
  const Real k = xsimd::bitwise_cast<double>((moved >> 52) | bits_of(0x1p52)) - (0x1p52 + 1023);
  const Real m = xsimd::bitwise_cast<double>((moved & fraction) + lowest);
  const Real s = (m - 1.0) / (m + 1.0);
  // The even and the odd terms are summed side by side.
  const Real s2 = s * s;
  const Real s4 = s2 * s2;
  Real even = series[6];
  Real odd = series[7];
  for (std::size_t n = 6; n > 0; n -= 2) {
    even = xsimd::fma(even, s4, Real(series[n - 2]));
    odd = xsimd::fma(odd, s4, Real(series[n - 1]));
  }
  return xsimd::fma(s, xsimd::fma(odd, s2, even), k * std::numbers::ln2);
}

inline Batch<double> logarithm(const Batch<double>& x) {
  const Batch<double> result = unchecked_logarithm(x);
  const auto ordinary = (x > 1e-300) & (x < 1e300);
  if (xsimd::all(ordinary)) [[likely]]
    return result;
  return xsimd::select(ordinary, result, any_logarithm(x));
}

}  // namespace vapora::VAPORA_ISA
