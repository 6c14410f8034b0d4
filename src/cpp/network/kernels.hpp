// The forward pass of the message-passing network, once for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "chem/limits.hpp"

namespace vapora {

/// A bit for each thing that is true of an atom. inputs.hpp names them, and those that follow.
struct AtomInputs {
  static constexpr std::size_t bits = 128;
  std::uint64_t traits;   ///< What a pattern can ask of it.
  std::uint64_t setting;  ///< Its ring system and its double bond.
};

struct MoleculeInputs {
  static constexpr std::size_t count = 6;
  float log_atoms = 0;
  float symmetry = 0;      ///< ln of the atoms for each class of the last layer.
  float unique_atoms = 0;  ///< The share that are alone in their class.
  float ring_systems = 0, largest_system = 0, rotatable = 0;
};

/// NetworkModel lays out a member's weights. A linear map is a row for each input, then the biases.
/// Rows are padded with zeros to whole registers.
struct NetworkShape {
  static constexpr std::size_t bond_kinds = 8;
  static constexpr std::size_t chunk = 64, output_chunk = 16;
  /// Rows go through several steps a tile at a time, while they are in the first cache.
  static constexpr std::size_t tile = 24;

  std::size_t layers;
  std::size_t unpadded_width, width;  ///< Of an atom's state.
  std::size_t head;                   ///< Of the molecule's hidden layer.
  std::size_t outputs;

  static constexpr std::size_t linear(std::size_t in, std::size_t out) { return (in + 1) * out; }
  /// Two means of the atoms, and the molecule's own inputs.
  [[nodiscard]] constexpr std::size_t pooled() const { return 2 * width + MoleculeInputs::count; }
  /// The floats that a pass needs as working space, for a tile and for all classes.
  [[nodiscard]] constexpr std::size_t tile_scratch() const {
    return tile * (3 * width + head + chunk);
  }
  [[nodiscard]] constexpr std::size_t scratch(std::size_t classes) const {
    return tile_scratch() + 4 * width * classes;
  }
};

/// An atom with its neighbours, each named by its class in the layer before.
struct Neighborhood {
  std::uint32_t center, degree;
  std::uint32_t links[limits::bonds_per_atom];  ///< Neighbour times bond_kinds, plus bond kind.
};

/// A batch of molecules, whose atoms fall into ever finer classes from layer to layer.
struct NetworkInput {
  using Layer = std::span<const Neighborhood>;
  std::span<const AtomInputs> first_classes;
  std::span<const Layer> layers;
  std::span<const std::uint32_t> last_classes;  ///< Of each atom.
  std::span<const std::uint32_t> sizes;         ///< Of each molecule.
  std::span<const MoleculeInputs> molecules;
  std::size_t most_classes;
};

struct NetworkPass {
  NetworkShape shape;
  NetworkInput input;
  const float* weights;
  float* scratch;
  float* outputs;  ///< A row for each molecule,
  float* sizes;    ///< and one of output_chunk floats, whose first is the sum of the atoms' sizes.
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
