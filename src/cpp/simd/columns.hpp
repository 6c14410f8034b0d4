// Loads a row into each lane, so that each register holds a column. Transposing beats gathering.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "simd/batch.hpp"

namespace vapora::VAPORA_ISA {

/// The lanes that take every other run of `Run` lanes from each of two registers in turn.
template <std::size_t Run, std::size_t Half>
struct Alternating {
  static constexpr std::size_t get(std::size_t lane, std::size_t size) {
    return (lane & ~Run) + Half * Run + ((lane & Run) == 0 ? 0 : size);
  }
};

/// Transposes a square of as many registers as one has lanes. With AVX-512, xsimd's own transpose
/// goes through memory.
template <std::size_t Run = 1>
void transpose(Batch<double>* rows) {
  using xsimd::best_arch, xsimd::make_batch_constant;
  constexpr std::size_t size = Batch<double>::size;
  if constexpr (size < 8) {
    xsimd::transpose(rows, rows + size);
  } else if constexpr (Run < size) {
    constexpr auto even = make_batch_constant<std::uint64_t, Alternating<Run, 0>, best_arch>();
    constexpr auto odd = make_batch_constant<std::uint64_t, Alternating<Run, 1>, best_arch>();
    for (std::size_t i = 0; i < size; ++i) {
      if ((i & Run) != 0) continue;
      const Batch<double> first = rows[i];
      rows[i] = xsimd::shuffle(first, rows[i + Run], even);
      rows[i + Run] = xsimd::shuffle(first, rows[i + Run], odd);
    }
    transpose<2 * Run>(rows);
  }
}

/// At least `Count` columns of the rows that begin at `row(lane)`, which must be long enough for a
/// whole number of registers.
template <std::size_t Count>
auto load_columns(auto row) {
  using Real = Batch<double>;
#if defined(__AVX2__) && !defined(__AVX512F__)
  // Loading by halves spares the shuffles between a register's halves, which are the slow ones.
  std::array<Real, (Count + 1) / 2 * 2> columns;
  for (std::size_t c = 0; c < columns.size(); c += 2) {
    const Real even = _mm256_loadu2_m128d(row(2) + c, row(0) + c);
    const Real odd = _mm256_loadu2_m128d(row(3) + c, row(1) + c);
    columns[c] = _mm256_unpacklo_pd(even, odd);
    columns[c + 1] = _mm256_unpackhi_pd(even, odd);
  }
#else
  std::array<Real, (Count + Real::size - 1) / Real::size * Real::size> columns;
  for (std::size_t c = 0; c < columns.size(); c += Real::size) {
    for (std::size_t i = 0; i < Real::size; ++i) columns[c + i] = Real::load_unaligned(row(i) + c);
    transpose(&columns[c]);
  }
#endif
  return columns;
}

}  // namespace vapora::VAPORA_ISA
