// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Whatever is summed over atoms is first rounded to a fixed grid. The sums are then exact, so
// their order, which is the spelling of the molecule, cannot change a bit of the result.
#include "network/kernels.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "simd/batch.hpp"
#include "simd/prefetch.hpp"

namespace vapora::VAPORA_ISA {
namespace {

using Real = Batch<float>;
using Whole = Batch<std::int32_t>;
constexpr std::size_t lanes = Real::size;
constexpr std::size_t chunk = NetworkShape::chunk, tile = NetworkShape::tile;

Real load(const float* x) { return Real::load_unaligned(x); }

Real hard_swish(const Real& x) {
  return x *
         xsimd::min(xsimd::max(xsimd::fma(x, Real(1.0F / 6), Real(0.5F)), Real(0.0F)), Real(1.0F));
}

/// At most 32, and a multiple of 2^-16, so that six of them add exactly.
Real summable(const Real& x) { return (xsimd::min(x, Real(32.0F)) + 192.0F) - 192.0F; }

constexpr std::size_t widest = lanes == 16 ? 4 : 2;  // Registers for each row of a block.

/// A block of outputs stays in registers while the inputs stream past.
template <std::size_t Rows, std::size_t Across, bool Accumulate>
void multiply_block(const float* in, std::size_t inputs, const float* map, float* out,
                    std::size_t outputs) {
  Real sums[Rows][Across];
  for (std::size_t r = 0; r < Rows; ++r) {
    for (std::size_t c = 0; c < Across; ++c) {
      sums[r][c] = load(map + inputs * outputs + c * lanes);
      if constexpr (Accumulate) sums[r][c] += load(out + r * outputs + c * lanes);
    }
  }
  for (std::size_t i = 0; i < inputs; ++i) {
    Real weights[Across];
    for (std::size_t c = 0; c < Across; ++c) weights[c] = load(map + i * outputs + c * lanes);
    for (std::size_t r = 0; r < Rows; ++r) {
      const Real x(in[r * inputs + i]);
      for (std::size_t c = 0; c < Across; ++c) sums[r][c] = xsimd::fma(x, weights[c], sums[r][c]);
    }
  }
  for (std::size_t r = 0; r < Rows; ++r) {
    for (std::size_t c = 0; c < Across; ++c)
      sums[r][c].store_unaligned(out + r * outputs + c * lanes);
  }
}

/// Applies a linear map to each row of `in`.
template <bool Accumulate = false, std::size_t Across = widest, std::size_t Block = 6>
void apply(const float* map, const float* in, std::size_t rows, std::size_t inputs, float* out,
           std::size_t outputs) {
  for (; rows >= Block; rows -= Block, in += Block * inputs, out += Block * outputs) {
    for (std::size_t first = 0; first < outputs; first += Across * lanes) {
      multiply_block<Block, Across, Accumulate>(in, inputs, map + first, out + first, outputs);
    }
  }
  if constexpr (Block > 1)
    apply<Accumulate, Across, Block - 1>(map, in, rows, inputs, out, outputs);
}

constexpr std::size_t per_chunk = chunk / lanes;

/// The rows of a large batch lie beyond the cache, so each is asked for this many steps early.
constexpr std::size_t ahead = 4;
VAPORA_HINT inline void expect(const float* row) {
  for (std::size_t i = 0; i < chunk; i += 16) VAPORA_PREFETCH(row + i);
}

class Pass {
 public:
  explicit Pass(const NetworkPass& pass)
      : job_(pass), width_(pass.shape.width), weights_(pass.weights), tile_(pass.scratch) {}

  void run() {
    const NetworkInput& input = job_.input;
    float* state = job_.scratch + job_.shape.tile_scratch();
    float* next_state = state + width_ * input.most_classes;
    float* mixed = next_state + width_ * input.most_classes;

    embed(state);
    std::size_t rows = input.first_classes.size();
    for (const NetworkInput::Layer classes : input.layers) {
      apply_normalized(next_map(width_, 2 * width_), state, rows, 2 * width_, mixed,
                       [](auto...) {});
      update(classes, state, mixed, next_state);
      std::swap(state, next_state);
      rows = classes.size();
    }
    apply_normalized(next_map(width_, width_), state, rows, width_, state, to_shares);
    read_out(state);
  }

 private:
  const float* next_weights(std::size_t size) { return std::exchange(weights_, weights_ + size); }
  const float* next_map(std::size_t inputs, std::size_t outputs) {
    return next_weights(NetworkShape::linear(inputs, outputs));
  }

  void embed(float* state) {
    const float* embedding = next_weights(AtomInputs::bits * width_);
    for (const AtomInputs& inputs : job_.input.first_classes) {
      for (std::size_t first = 0; first < width_; first += chunk, state += chunk) {
        Real sums[per_chunk];
        for (Real& sum : sums) sum = Real(0.0F);
        const auto add_rows = [&](std::uint64_t bits, const float* rows) {
          for (; bits != 0; bits &= bits - 1) {
            const float* row = rows + width_ * static_cast<std::size_t>(std::countr_zero(bits));
            for (std::size_t c = 0; c < per_chunk; ++c) sums[c] += load(row + first + c * lanes);
          }
        };
        add_rows(inputs.traits, embedding);
        add_rows(inputs.setting, embedding + 64 * width_);
        for (std::size_t c = 0; c < per_chunk; ++c) sums[c].store_unaligned(state + c * lanes);
      }
    }
  }

  /// The means of all rows come first, so that their divisions and roots overlap.
  void normalize(const float* state, std::size_t rows, float* out) const {
    const std::size_t width = width_;
    alignas(64) float means[2 * tile] = {};
    alignas(64) float scales[2 * tile] = {};
    for (std::size_t a = 0; a < rows; ++a) {
      Real sum(0.0F);
      Real squares(0.0F);
      for (std::size_t first = a * width; first < (a + 1) * width; first += chunk) {
        for (std::size_t c = 0; c < chunk; c += lanes) {
          const Real x = load(state + first + c);
          sum += x;
          squares = xsimd::fma(x, x, squares);
        }
      }
      means[a] = xsimd::reduce_add(sum);
      scales[a] = xsimd::reduce_add(squares);
    }
    const auto count = static_cast<float>(job_.shape.unpadded_width);
    for (std::size_t a = 0; a < rows; a += lanes) {
      const Real mean = load(means + a) / count;
      (1.0F / xsimd::sqrt(load(scales + a) / count - mean * mean + 1e-5F))
          .store_aligned(scales + a);
      mean.store_aligned(means + a);
    }
    for (std::size_t a = 0; a < rows; ++a) {
      const Real mean(means[a]);
      const Real scale(scales[a]);
      for (std::size_t first = a * width; first < (a + 1) * width; first += chunk) {
        for (std::size_t c = first; c < first + chunk; c += lanes) {
          ((load(state + c) - mean) * scale).store_unaligned(out + c);
        }
      }
    }
  }

  /// `finish` is called with each tile of results. They may take the place of the state.
  void apply_normalized(const float* map, const float* state, std::size_t rows, std::size_t outputs,
                        float* out, auto finish) const {
    for (std::size_t first = 0; first < rows; first += tile) {
      const std::size_t count = std::min(tile, rows - first);
      normalize(state + first * width_, count, tile_);
      apply(map, tile_, count, width_, out + first * outputs, outputs);
      finish(out + first * outputs, count * outputs);
    }
  }

  /// Each row of `mixed` is a class's own term, then the message that it sends.
  void gather_messages(const Neighborhood& around, const float* mixed, const float* bonds,
                       float* out) const {
    const std::size_t width = width_;
    for (std::size_t first = 0; first < width; first += chunk) {
      Real sums[per_chunk];
      for (Real& sum : sums) sum = Real(0.0F);
      for (const std::uint32_t link : std::span(around.links, around.degree)) {
        const float* message =
            mixed + 2 * width * (link / NetworkShape::bond_kinds) + width + first;
        const float* bond = bonds + width * (link % NetworkShape::bond_kinds) + first;
        for (std::size_t c = 0; c < per_chunk; ++c) {
          sums[c] += summable(hard_swish(load(message + c * lanes) + load(bond + c * lanes)));
        }
      }
      const float* own = mixed + 2 * width * around.center + first;
      for (std::size_t c = 0; c < per_chunk; ++c) {
        hard_swish(sums[c] + load(own + c * lanes)).store_unaligned(out + first + c * lanes);
      }
    }
  }

  void update(NetworkInput::Layer classes, const float* state, const float* mixed,
              float* next_state) {
    const std::size_t width = width_;
    const float* bonds = next_weights(NetworkShape::bond_kinds * width);
    const float* map = next_map(width, width);
    for (std::size_t first = 0; first < classes.size(); first += tile, next_state += tile * width) {
      const std::size_t count = std::min(tile, classes.size() - first);
      for (std::size_t r = 0; r < count; ++r) {
        const Neighborhood& later = classes[std::min(first + r + ahead, classes.size() - 1)];
        expect(state + later.center * width);
        expect(mixed + 2 * width * later.center);
        for (std::size_t i = 0; i < 3; ++i) {
          expect(mixed + 2 * width * (later.links[i] / NetworkShape::bond_kinds) + width);
        }
        const Neighborhood& around = classes[first + r];
        gather_messages(around, mixed, bonds, tile_ + r * width);
        for (std::size_t c = 0; c < width; c += lanes) {
          load(state + around.center * width + c).store_unaligned(next_state + r * width + c);
        }
      }
      apply<true>(map, tile_, count, width, next_state, width);
    }
  }

  /// As whole numbers of 2^-16, of which those of the largest molecule add up within 32 bits.
  static void to_shares(float* values, std::size_t count) {
    static_assert(limits::atoms * 32 * 65'536 < std::size_t{1} << 31U);
    for (std::size_t i = 0; i < count; i += lanes) {
      const Whole share = xsimd::to_int(summable(hard_swish(load(values + i))) * 65'536.0F);
      xsimd::bitwise_cast<float>(share).store_unaligned(values + i);
    }
  }

  void pool(const float* shares, std::span<const std::uint32_t> atoms, float* total,
            float* pooled) const {
    const std::size_t width = width_;
    const auto size = static_cast<float>(atoms.size());
    const Real per_root(0.5F / std::sqrt(size));
    const Real per_atom(1 / size);
    for (std::size_t first = 0; first < width; first += chunk) {
      Whole sums[per_chunk];
      for (Whole& sum : sums) sum = Whole(0);
      for (const std::uint32_t row : atoms) {
        for (std::size_t c = 0; c < per_chunk; ++c) {
          sums[c] +=
              xsimd::bitwise_cast<std::int32_t>(load(shares + row * width + first + c * lanes));
        }
      }
      for (std::size_t c = 0; c < per_chunk; ++c) {
        const Real sum = xsimd::to_float(sums[c]) * (1.0F / 65'536);
        sum.store_unaligned(total + first + c * lanes);
        (sum * per_root).store_unaligned(pooled + first + c * lanes);
        (sum * per_atom).store_unaligned(pooled + width + first + c * lanes);
      }
    }
  }

  void read_out(const float* shares) {
    constexpr std::size_t narrow = NetworkShape::output_chunk;
    const NetworkShape& shape = job_.shape;
    const float* hidden_map = next_map(shape.pooled(), shape.head);
    const float* output_map = next_map(shape.head, shape.outputs);
    const float* size_map = next_map(width_, narrow);
    float* totals = tile_;
    float* hidden = totals + tile * width_;
    float* pooled = hidden + tile * shape.head;
    const auto sizes = job_.input.sizes;
    auto atoms = job_.input.last_classes;
    for (std::size_t first = 0; first < sizes.size(); first += tile) {
      const std::size_t count = std::min(tile, sizes.size() - first);
      for (std::size_t m = 0; m < count; ++m) {
        float* row = pooled + m * shape.pooled();
        const auto next = atoms.subspan(sizes[first + m]);
        for (const std::uint32_t kind : next.first(std::min<std::size_t>(next.size(), 16))) {
          expect(shares + kind * width_);
        }
        pool(shares, atoms.first(sizes[first + m]), totals + m * width_, row);
        std::memcpy(row + 2 * width_, &job_.input.molecules[first + m], sizeof(MoleculeInputs));
        atoms = atoms.subspan(sizes[first + m]);
      }
      apply(hidden_map, pooled, count, shape.pooled(), hidden, shape.head);
      for (std::size_t i = 0; i < count * shape.head; i += lanes) {
        hard_swish(load(hidden + i)).store_unaligned(hidden + i);
      }
      float* outputs = job_.outputs + first * shape.outputs;
      apply<false, 1>(output_map, hidden, count, shape.head, outputs, shape.outputs);
      apply<false, 1>(size_map, totals, count, width_, job_.sizes + first * narrow, narrow);
    }
  }

  NetworkPass job_;
  std::size_t width_;
  const float* weights_;  ///< Those of the next step.
  float* tile_;
};

}  // namespace

void run_network(const NetworkPass& pass) { Pass(pass).run(); }

}  // namespace vapora::VAPORA_ISA
