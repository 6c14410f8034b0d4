// The forward pass of the message-passing network, once for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "chem/limits.hpp"

namespace vapora {

/// A member's weights, in order. A linear map is a row for each input, then a row of biases.
///
///   embedding  traits x width
///   for each layer: mix (width -> 2 width), bonds (bond_kinds x width), update (width -> width)
///   readout (width -> width), hidden (2 width + 1 -> 2 width), output (2 width -> 3)
///   size (width -> 1)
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
  /// The floats that a pass needs as working space: two layers' states, and one's messages.
  static constexpr std::size_t scratch(std::size_t classes) { return 4 * width * classes; }
};

/// An atom with its neighbours, each named by its class in the layer before.
struct Neighborhood {
  std::uint32_t center, degree;
  std::uint32_t links[limits::bonds_per_atom];  ///< Neighbour times bond_kinds, plus bond kind.

  bool operator==(const Neighborhood&) const = default;
};

/// A batch of molecules, whose atoms fall into ever finer classes from layer to layer.
struct NetworkInput {
  using Layer = std::span<const Neighborhood>;
  std::span<const std::uint64_t> traits;  ///< Of the first classes.
  std::span<const Layer> layers;
  std::span<const std::uint32_t> last_classes;  ///< Of each atom.
  std::span<const std::uint32_t> sizes;         ///< Of each molecule.
  std::size_t most_classes;
};

struct NetworkPass {
  NetworkInput input;
  const float* weights;
  float* scratch;
  double* const* outputs;  ///< For each molecule.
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
