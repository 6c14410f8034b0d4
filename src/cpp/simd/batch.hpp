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

/// The lanes that interleave the low or the high halves of two registers.
template <std::size_t Half>
struct Interleaving {
  static constexpr std::size_t get(std::size_t lane, std::size_t size) {
    return Half * size / 2 + lane / 2 + lane % 2 * size;
  }
};

/// Transposes a square of as many registers as one has lanes. With AVX-512, xsimd's own transpose
/// goes through memory.
inline void transpose(Batch<double>* rows) {
  constexpr std::size_t size = Batch<double>::size;
  if constexpr (size < 8) {
    xsimd::transpose(rows, rows + size);
  } else {
    constexpr auto low =
        xsimd::make_batch_constant<std::uint64_t, Interleaving<0>, xsimd::best_arch>();
    constexpr auto high =
        xsimd::make_batch_constant<std::uint64_t, Interleaving<1>, xsimd::best_arch>();
    for (std::size_t round = 1; round < size; round *= 2) {
      Batch<double> mixed[size];
      for (std::size_t i = 0; i < size / 2; ++i) {
        mixed[2 * i] = xsimd::shuffle(rows[i], rows[i + size / 2], low);
        mixed[2 * i + 1] = xsimd::shuffle(rows[i], rows[i + size / 2], high);
      }
      for (std::size_t i = 0; i < size; ++i) rows[i] = mixed[i];
    }
  }
}

}  // namespace vapora::VAPORA_ISA
