// A ring system's rings and aromaticity do not depend on what hangs from it by single bonds, and
// real molecules share few systems. So each is worked out once, as it is spelled, and kept.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "chem/hash_table.hpp"
#include "chem/molecule.hpp"

namespace vapora {

class RingSystems {
 public:
  /// If all its systems are known, gives the molecule its rings and aromaticity. Otherwise it is
  /// left as it was. Its hydrogens must be known.
  bool recall(Molecule& molecule);

  /// Keeps the systems of the molecule that `recall` has just declined, now that it is perceived.
  void remember(const Molecule& molecule);

  /// Whether is_aromatic_carbonyl holds for an atom of the molecule that was last recalled.
  [[nodiscard]] bool has_carbonyl_ring() const { return has_carbonyl_ring_; }

 private:
  using AtomSet = std::uint64_t;  ///< A bit for each atom. A larger molecule is never kept.
  static constexpr std::size_t most_atoms = 64, most_systems = 1U << 16U;

  /// Its bonds are those of each atom but the first to its parent, and its closures.
  struct System {
    AtomSet atoms;
    std::uint64_t key;
    std::uint32_t known;  ///< Where it starts in known_.
  };

  /// A system has one for each atom, and then one for each closure, of which the order counts.
  struct Known {
    Order order;
    std::uint8_t ring_bonds, ring_size;
    bool aromatic;
  };

  struct Entry {
    std::uint32_t known;
    bool has_carbonyl_ring;
  };

  bool find_systems(const Molecule& molecule);
  std::uint64_t key_of(const Molecule& molecule, AtomSet system);
  void apply(Molecule& molecule, const System& system) const;

  std::vector<System> systems_;
  std::array<std::uint8_t, most_atoms> ranks_{};  ///< Of each atom within its system.
  bool has_carbonyl_ring_ = false;
  HashTable<Entry> entries_;
  std::vector<Known> known_;
};

}  // namespace vapora
