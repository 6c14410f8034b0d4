// The SIMD register of the instruction set that the including file is compiled for.
#pragma once

#include <cstddef>
#include <utility>
#include <xsimd/xsimd.hpp>

// Flattened, the kernels would take the address sanitiser many minutes to compile.
#if defined(__GNUC__) && !defined(__SANITIZE_ADDRESS__)
#define VAPORA_FLATTEN [[gnu::flatten]]
#define VAPORA_RARE [[gnu::cold, gnu::noinline]]
#define VAPORA_APART [[gnu::noinline]]
#else
#define VAPORA_FLATTEN
#define VAPORA_APART
#define VAPORA_RARE
#endif

namespace vapora::VAPORA_ISA {

template <class T>
using Batch = xsimd::batch<T, xsimd::best_arch>;

/// Calls `step` with 0 to N - 1. In a loop, arrays of registers would go through memory.
template <std::size_t N>
void unrolled(auto step) {
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    (step(std::integral_constant<std::size_t, I>()), ...);
  }(std::make_index_sequence<N>());
}

}  // namespace vapora::VAPORA_ISA
