// The SIMD register of the instruction set that the including file is compiled for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <xsimd/xsimd.hpp>

// Flattened, the kernels would take the address sanitiser many minutes to compile.
#if defined(__GNUC__) && !defined(__SANITIZE_ADDRESS__)
#define VAPORA_FLATTEN [[gnu::flatten]]
#define VAPORA_RARE [[gnu::cold, gnu::noinline]]
#else
#define VAPORA_FLATTEN
#define VAPORA_RARE
#endif

namespace vapora::VAPORA_ISA {

template <class T>
using Batch = xsimd::batch<T, xsimd::best_arch>;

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

}  // namespace vapora::VAPORA_ISA
