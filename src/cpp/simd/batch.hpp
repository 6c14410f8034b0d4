// The SIMD register of the instruction set that the including file is compiled for.
#pragma once

#include <xsimd/xsimd.hpp>

#ifdef __GNUC__
#define VAPORA_FLATTEN [[gnu::flatten]]
#else
#define VAPORA_FLATTEN
#endif

namespace vapora::VAPORA_ISA {

template <class T>
using Batch = xsimd::batch<T, xsimd::best_arch>;

/// Transposes a square of as many registers as one has lanes.
template <class T>
void transpose(Batch<T>* rows) {
  xsimd::transpose(rows, rows + Batch<T>::size);
}

}  // namespace vapora::VAPORA_ISA
