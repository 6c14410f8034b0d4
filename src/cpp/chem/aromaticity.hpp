// RDKit's model of aromaticity: a ring, or a set of fused rings, with 4n + 2 pi electrons.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "chem/molecule.hpp"
#include "chem/rings.hpp"

namespace vapora {

class Aromaticity {
 public:
  /// Marks the aromatic atoms and bonds of a molecule in Kekulé form. False where RDKit's answer
  /// is in doubt: for rare atoms, rival large rings, cages and large fused systems.
  bool perceive(Molecule& molecule, const Rings& rings);

 private:
  using Ring = std::span<const AtomIndex>;
  using RingSet = std::uint64_t;  ///< A bit for each of candidates_.

  bool perceive_fused(Molecule& molecule, RingSet failed);
  void try_envelope(Molecule& molecule, RingSet set);
  [[nodiscard]] RingSet fused_with(RingSet start, RingSet within) const;

  std::vector<Ring> candidates_;
  std::vector<RingSet> neighbors_;  ///< For each candidate, those that share one bond with it.
  std::vector<RingSet> rings_of_;   ///< For each atom, the candidates through it.
  RingSet rivalled_ = 0;
  std::vector<std::int8_t> electrons_;
};

/// A ring bond between two aromatic atoms, as across biphenylene, is double in some Kekulé forms
/// only. This makes it single in all.
void settle_ring_links(Molecule& molecule);

}  // namespace vapora
