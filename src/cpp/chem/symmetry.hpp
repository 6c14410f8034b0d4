// Colours that tell atoms apart by their place in the molecule, whatever their order in the input.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "chem/molecule.hpp"

namespace vapora {

class Coloring {
 public:
  /// Starts from a hash of each atom's own properties.
  void reset(std::span<const std::uint64_t> hashes) {
    colors_.assign(hashes.begin(), hashes.end());
  }

  /// Mixes in the neighbours' colours once (Morgan, 1965). False if that told no more atoms apart.
  bool refine(const Molecule& molecule);

  /// Sets some atoms apart from their symmetric twins.
  void single_out(std::span<const AtomIndex> atoms);

  [[nodiscard]] std::uint64_t of(std::span<const AtomIndex> atoms) const;
  [[nodiscard]] std::uint64_t of_molecule() const {
    return std::reduce(colors_.begin(), colors_.end());
  }

 private:
  std::size_t count_distinct();

  std::vector<std::uint64_t> colors_, scratch_;
};

}  // namespace vapora
