// The forward pass of the message-passing network, once for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

#include "chem/limits.hpp"

namespace vapora {

/// A member's weights, in order. A linear map is a row for each input, then a row of biases.
///
///   embedding  traits x width
///   for each layer: mix (width -> 2 width), bonds (bond_kinds x width), update (width -> width)
///   readout (width -> width), hidden (2 width + 1 -> 2 width), output (2 width -> 3), size (width
///   -> 1)
struct NetworkShape {
  static constexpr std::size_t width = 64, traits = 64, bond_kinds = 8, outputs = 4;
  std::size_t layers;

  static constexpr std::size_t linear(std::size_t in, std::size_t out) { return (in + 1) * out; }
  [[nodiscard]] constexpr std::size_t weights() const {
    return traits * width +
           layers * (linear(width, 2 * width) + bond_kinds * width + linear(width, width)) +
           linear(width, width) + linear(2 * width + 1, 2 * width) + linear(2 * width, 3) +
           linear(width, 1);
  }
  /// The floats that a pass needs as working space.
  static constexpr std::size_t scratch(std::size_t atoms) { return 4 * width * (atoms + 1); }
};

struct GraphAtom {
  std::uint64_t traits;
  std::size_t degree;
  std::uint16_t neighbors[limits::bonds_per_atom];
  std::uint8_t bond_kinds[limits::bonds_per_atom];
};

struct NetworkPass {
  NetworkShape shape;
  const float* weights;
  const GraphAtom* atoms;
  std::size_t size;
  float* scratch;
  double* outputs;
};

namespace baseline {
void run_network(const NetworkPass& pass);
}
namespace avx2 {
void run_network(const NetworkPass& pass);
}
namespace avx512 {
void run_network(const NetworkPass& pass);
}

}  // namespace vapora
