// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Whatever is summed over atoms is first rounded to a fixed grid. The sums are then exact, so
// their order, which is the spelling of the molecule, cannot change a bit of the result.
#include "network/kernels.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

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

/// Applies a linear map to each row of `in`.
template <bool Accumulate = false, std::size_t Block = 6>
void apply(const float* map, const float* in, std::size_t rows, std::size_t inputs, float* out,
           std::size_t outputs) {
  for (; rows >= Block; rows -= Block, in += Block * inputs, out += Block * outputs) {
    for (std::size_t first = 0; first < outputs; first += across * lanes) {
      multiply_block<Block, Accumulate>(in, inputs, map + first, out + first, outputs);
    }
  }
  if constexpr (Block > 1) apply<Accumulate, Block - 1>(map, in, rows, inputs, out, outputs);
}

/// The same for one row and a few outputs, whose sums run side by side. Returns the weights that
/// follow the map.
const float* project(const float* map, const float* in, std::size_t inputs, double* out,
                     std::size_t outputs) {
  constexpr std::size_t most = NetworkShape::most_outputs;
  double sums[most] = {};
  for (std::size_t i = 0; i < inputs; ++i) {
    // It reads on into the next row, or the padding, for a loop of fixed length.
    for (std::size_t o = 0; o < most; ++o) sums[o] += double{in[i]} * double{map[i * outputs + o]};
  }
  for (std::size_t o = 0; o < outputs; ++o) out[o] = sums[o] + double{map[inputs * outputs + o]};
  return map + NetworkShape::linear(inputs, outputs);
}

void embed(const float* embedding, std::span<const std::uint64_t> classes, float* state) {
  for (const std::uint64_t traits : classes) {
    Real sums[width / lanes];
    for (Real& sum : sums) sum = Real(0.0F);
    for (std::uint64_t rest = traits; rest != 0; rest &= rest - 1) {
      const float* row = embedding + width * static_cast<std::size_t>(std::countr_zero(rest));
      for (std::size_t c = 0; c < width / lanes; ++c) sums[c] += load(row + c * lanes);
    }
    for (std::size_t c = 0; c < width / lanes; ++c) sums[c].store_unaligned(state + c * lanes);
    state += width;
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

/// Each row of `mixed` is a class's own term, then the message that it sends.
void gather_messages(const Neighborhood& around, const float* mixed, const float* bonds,
                     float* out) {
  Real sums[width / lanes];
  for (Real& sum : sums) sum = Real(0.0F);
  for (const std::uint32_t link : std::span(around.links, around.degree)) {
    const float* message = mixed + 2 * width * (link / NetworkShape::bond_kinds) + width;
    const float* bond = bonds + width * (link % NetworkShape::bond_kinds);
    for (std::size_t c = 0; c < width / lanes; ++c) {
      sums[c] += summable(hard_swish(load(message + c * lanes) + load(bond + c * lanes)));
    }
  }
  for (std::size_t c = 0; c < width / lanes; ++c) {
    hard_swish(sums[c] + load(mixed + 2 * width * around.center + c * lanes))
        .store_unaligned(out + c * lanes);
  }
}

/// Rows go through several steps a tile at a time, while they are in the first cache.
constexpr std::size_t tile = 24;

void apply_normalized(const float* map, const float* state, std::size_t rows, float* out,
                      std::size_t outputs) {
  alignas(64) float inputs[tile * width];
  for (std::size_t first = 0; first < rows; first += tile) {
    const std::size_t count = std::min(tile, rows - first);
    normalize(state + first * width, count, inputs);
    apply(map, inputs, count, width, out + first * outputs, outputs);
  }
}

void update(const float* bonds, NetworkInput::Layer classes, const float* state, const float* mixed,
            float* next_state) {
  const float* map = bonds + NetworkShape::bond_kinds * width;
  alignas(64) float inputs[tile * width];
  for (std::size_t first = 0; first < classes.size(); first += tile, next_state += tile * width) {
    const std::size_t count = std::min(tile, classes.size() - first);
    for (std::size_t r = 0; r < count; ++r) {
      const Neighborhood& around = classes[first + r];
      gather_messages(around, mixed, bonds, inputs + r * width);
      std::copy_n(state + around.center * width, width, next_state + r * width);
    }
    apply<true>(map, inputs, count, width, next_state, width);
  }
}

constexpr std::size_t pooled_width = NetworkShape::pooled_width;

void pool(const float* shares, std::span<const std::uint32_t> atoms, std::uint32_t distinct,
          float* total, float* pooled) {
  double sums[width] = {};
  for (const std::uint32_t row : atoms) {
    for (std::size_t c = 0; c < width; ++c) sums[c] += double{shares[row * width + c]};
  }
  const auto size = static_cast<float>(atoms.size());
  for (std::size_t c = 0; c < width; ++c) {
    total[c] = static_cast<float>(sums[c]);
    pooled[c] = 0.5F * total[c] / std::sqrt(size);
    pooled[width + c] = total[c] / size;
  }
  pooled[2 * width] = std::log(size) - 2.3F;
  pooled[2 * width + 1] = std::log(size / static_cast<float>(distinct));
}

void read_out(const NetworkPass& pass, const float* shares, const float* hidden_map) {
  const float* output_map = hidden_map + NetworkShape::linear(pooled_width, 2 * width);
  const auto sizes = pass.input.sizes;
  auto atoms = pass.input.last_classes;
  alignas(64) float totals[tile][width];
  alignas(64) float pooled[tile * pooled_width];
  alignas(64) float hidden[tile * 2 * width];
  for (std::size_t first = 0; first < sizes.size(); first += tile) {
    const std::size_t count = std::min(tile, sizes.size() - first);
    for (std::size_t m = 0; m < count; ++m) {
      pool(shares, atoms.first(sizes[first + m]), pass.input.distinct[first + m], totals[m],
           pooled + m * pooled_width);
      atoms = atoms.subspan(sizes[first + m]);
    }
    apply(hidden_map, pooled, count, pooled_width, hidden, 2 * width);
    for (std::size_t i = 0; i < count * 2 * width; i += lanes) {
      hard_swish(load(hidden + i)).store_unaligned(hidden + i);
    }
    for (std::size_t m = 0; m < count; ++m) {
      double* outputs = pass.outputs[first + m];
      const float* size_map =
          project(output_map, hidden + m * 2 * width, 2 * width, outputs, pass.shape.outputs);
      project(size_map, totals[m], width, outputs + pass.shape.outputs, 1);
    }
  }
}

}  // namespace

void run_network(const NetworkPass& pass) {
  const NetworkInput& input = pass.input;
  float* state = pass.scratch;
  float* next_state = state + width * input.most_classes;
  float* mixed = next_state + width * input.most_classes;

  embed(pass.weights, input.traits, state);
  const float* weights = pass.weights + NetworkShape::traits * width;
  std::size_t rows = input.traits.size();
  for (const NetworkInput::Layer classes : input.layers) {
    apply_normalized(weights, state, rows, mixed, 2 * width);
    weights += NetworkShape::linear(width, 2 * width);
    update(weights, classes, state, mixed, next_state);
    weights += NetworkShape::bond_kinds * width + NetworkShape::linear(width, width);
    std::swap(state, next_state);
    rows = classes.size();
  }

  float* shares = mixed;
  apply_normalized(weights, state, rows, shares, width);
  for (std::size_t i = 0; i < rows * width; i += lanes) {
    summable(hard_swish(load(shares + i))).store_unaligned(shares + i);
  }
  read_out(pass, shares, weights + NetworkShape::linear(width, width));
}

}  // namespace vapora::VAPORA_ISA
