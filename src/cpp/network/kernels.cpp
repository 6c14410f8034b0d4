// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Whatever is summed over atoms is first rounded to a fixed grid. The sums are then exact, so
// their order, which is the spelling of the molecule, cannot change a bit of the result.
#include "network/kernels.hpp"

#include <bit>
#include <cmath>

#include "simd/batch.hpp"

namespace vapora::VAPORA_ISA {
namespace {

using Real = Batch<float>;
constexpr std::size_t lanes = Real::size;
constexpr std::size_t width = NetworkShape::width;

Real load(const float* x) { return Real::load_unaligned(x); }

Real hard_swish(const Real& x) {
  return x *
         xsimd::min(xsimd::max(xsimd::fma(x, Real(1.0F / 6), Real(0.5F)), Real(0.0F)), Real(1.0F));
}

/// At most 32, and a multiple of 2^-16, so that six of them add exactly.
Real summable(const Real& x) { return (xsimd::min(x, Real(32.0F)) + 192.0F) - 192.0F; }

constexpr std::size_t across = lanes == 16 ? 4 : 2;  // Registers for each row of a block.

/// A block of outputs stays in registers while the inputs stream past.
template <std::size_t Rows, bool Accumulate>
void multiply_block(const float* in, std::size_t inputs, const float* map, float* out,
                    std::size_t outputs) {
  Real sums[Rows][across];
  for (std::size_t r = 0; r < Rows; ++r) {
    for (std::size_t c = 0; c < across; ++c) {
      sums[r][c] = load(map + inputs * outputs + c * lanes);
      if constexpr (Accumulate) sums[r][c] += load(out + r * outputs + c * lanes);
    }
  }
  for (std::size_t i = 0; i < inputs; ++i) {
    Real weights[across];
    for (std::size_t c = 0; c < across; ++c) weights[c] = load(map + i * outputs + c * lanes);
    for (std::size_t r = 0; r < Rows; ++r) {
      const Real x(in[r * inputs + i]);
      for (std::size_t c = 0; c < across; ++c) sums[r][c] = xsimd::fma(x, weights[c], sums[r][c]);
    }
  }
  for (std::size_t r = 0; r < Rows; ++r) {
    for (std::size_t c = 0; c < across; ++c)
      sums[r][c].store_unaligned(out + r * outputs + c * lanes);
  }
}

/// Applies a linear map to each row of `in`, and returns the weights that follow it.
template <bool Accumulate = false, std::size_t Block = 6>
const float* apply(const float* map, const float* in, std::size_t rows, std::size_t inputs,
                   float* out, std::size_t outputs) {
  for (; rows >= Block; rows -= Block, in += Block * inputs, out += Block * outputs) {
    for (std::size_t first = 0; first < outputs; first += across * lanes) {
      multiply_block<Block, Accumulate>(in, inputs, map + first, out + first, outputs);
    }
  }
  if constexpr (Block > 1) apply<Accumulate, Block - 1>(map, in, rows, inputs, out, outputs);
  return map + NetworkShape::linear(inputs, outputs);
}

/// The same for one row and a few outputs.
const float* project(const float* map, const float* in, std::size_t inputs, double* out,
                     std::size_t outputs) {
  for (std::size_t o = 0; o < outputs; ++o) out[o] = map[inputs * outputs + o];
  for (std::size_t i = 0; i < inputs; ++i) {
    for (std::size_t o = 0; o < outputs; ++o)
      out[o] += double{in[i]} * double{map[i * outputs + o]};
  }
  return map + NetworkShape::linear(inputs, outputs);
}

void embed(const NetworkPass& pass, float* state) {
  for (std::size_t a = 0; a < pass.size; ++a, state += width) {
    Real sums[width / lanes];
    for (Real& sum : sums) sum = Real(0.0F);
    for (std::uint64_t rest = pass.atoms[a].traits; rest != 0; rest &= rest - 1) {
      const float* row = pass.weights + width * static_cast<std::size_t>(std::countr_zero(rest));
      for (std::size_t c = 0; c < width / lanes; ++c) sums[c] += load(row + c * lanes);
    }
    for (std::size_t c = 0; c < width / lanes; ++c) sums[c].store_unaligned(state + c * lanes);
  }
}

void normalize(const float* state, std::size_t rows, float* out) {
  for (std::size_t a = 0; a < rows; ++a, state += width, out += width) {
    Real sum(0.0F);
    Real squares(0.0F);
    for (std::size_t c = 0; c < width; c += lanes) {
      const Real x = load(state + c);
      sum += x;
      squares = xsimd::fma(x, x, squares);
    }
    const float mean = xsimd::reduce_add(sum) / width;
    const float scale = 1 / std::sqrt(xsimd::reduce_add(squares) / width - mean * mean + 1e-5F);
    for (std::size_t c = 0; c < width; c += lanes)
      ((load(state + c) - mean) * scale).store_unaligned(out + c);
  }
}

/// Each row of `mixed` is an atom's own term, then the message that it sends.
void gather_messages(const NetworkPass& pass, const float* mixed, const float* bonds, float* out) {
  for (std::size_t a = 0; a < pass.size; ++a) {
    const GraphAtom& atom = pass.atoms[a];
    Real sums[width / lanes];
    for (Real& sum : sums) sum = Real(0.0F);
    for (std::size_t b = 0; b < atom.degree; ++b) {
      const float* message = mixed + 2 * width * atom.neighbors[b] + width;
      const float* bond = bonds + width * atom.bond_kinds[b];
      for (std::size_t c = 0; c < width / lanes; ++c) {
        sums[c] += summable(hard_swish(load(message + c * lanes) + load(bond + c * lanes)));
      }
    }
    for (std::size_t c = 0; c < width / lanes; ++c) {
      hard_swish(sums[c] + load(mixed + 2 * width * a + c * lanes))
          .store_unaligned(out + width * a + c * lanes);
    }
  }
}

void pool(float* rows, std::size_t count, float* total) {
  for (std::size_t i = 0; i < count * width; i += lanes)
    summable(hard_swish(load(rows + i))).store_unaligned(rows + i);
  double sums[width] = {};
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t c = 0; c < width; ++c) sums[c] += double{rows[a * width + c]};
  }
  for (std::size_t c = 0; c < width; ++c) total[c] = static_cast<float>(sums[c]);
}

}  // namespace

void run_network(const NetworkPass& pass) {
  const std::size_t n = pass.size;
  float* state = pass.scratch;
  float* inputs = state + width * (n + 1);
  float* mixed = inputs + width * (n + 1);

  embed(pass, state);
  const float* weights = pass.weights + NetworkShape::traits * width;
  for (std::size_t layer = 0; layer < pass.shape.layers; ++layer) {
    normalize(state, n, inputs);
    weights = apply(weights, inputs, n, width, mixed, 2 * width);
    gather_messages(pass, mixed, weights, inputs);
    weights =
        apply<true>(weights + NetworkShape::bond_kinds * width, inputs, n, width, state, width);
  }
  normalize(state, n, inputs);
  weights = apply(weights, inputs, n, width, state, width);

  float total[width];
  pool(state, n, total);
  float pooled[2 * width + 1];
  const auto atoms = static_cast<float>(n);
  for (std::size_t c = 0; c < width; ++c) {
    pooled[c] = 0.5F * total[c] / std::sqrt(atoms);
    pooled[width + c] = total[c] / atoms;
  }
  pooled[2 * width] = std::log(atoms) - 2.3F;

  weights = apply(weights, pooled, 1, 2 * width + 1, mixed, 2 * width);
  for (std::size_t c = 0; c < 2 * width; c += lanes)
    hard_swish(load(mixed + c)).store_unaligned(mixed + c);
  weights = project(weights, mixed, 2 * width, pass.outputs, 3);
  project(weights, total, width, pass.outputs + 3, 1);
}

}  // namespace vapora::VAPORA_ISA
