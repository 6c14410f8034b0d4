// The forward pass of the message-passing network, once for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "chem/limits.hpp"

namespace vapora {

/// NetworkModel lays out a member's weights. A linear map is a row for each input, then the biases.
struct NetworkShape {
  static constexpr std::size_t width = 64, traits = 64, bond_kinds = 8, most_outputs = 16;
  static constexpr std::size_t pooled_width = 2 * width + 2;  ///< Two means, ln n and the symmetry.
  std::size_t layers;
  std::size_t outputs;  ///< Of the last linear map. The molecule's size follows them.

  static constexpr std::size_t linear(std::size_t in, std::size_t out) { return (in + 1) * out; }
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
  std::span<const std::uint32_t> distinct;      ///< The number of last classes in each molecule.
  std::size_t most_classes;
};

struct NetworkPass {
  NetworkShape shape;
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
