// Turns the bonds that a SMILES writes as aromatic into single and double ones.
#pragma once

#include <cstdint>
#include <vector>

#include "chem/molecule.hpp"
#include "chem/rings.hpp"

namespace vapora {

/// Whether it is aromatic, and has a double bond out of its rings, to oxygen or not.
inline bool is_aromatic_carbonyl(const Atom& atom) {
  const auto leaves = [](const Bond& b) { return b.kind() == Bond{0, Order::two, false}.kind(); };
  return atom.slots_where(leaves) != 0 && atom.aromatic && atom.degree == 3;
}

class Kekulizer {
 public:
  /// False if no pairing of the atoms that need a double bond was found.
  bool kekulize(Molecule& molecule);

  /// Whether every Kekulé form gives the same bonds to the atoms that were written as aromatic,
  /// and were then found not to be, as some in a porphyrin are. It follows `kekulize`.
  bool had_no_choice(const Molecule& molecule);

  /// RDKit calls pyridones and pyranones aromatic, but the methods see a ring with a double bond
  /// out of it, and give it ordinary groups. This undoes the aromaticity of such rings, unless
  /// that would spoil a fused ring too. The molecule must have one.
  void localize_carbonyl_rings(Molecule& molecule, const Rings& rings);

 private:
  template <class Needs>
  bool pair_up(const Molecule& molecule, Needs needs);
  template <class Usable>
  bool find_partner(const Molecule& molecule, AtomIndex atom, Usable usable);

  /// The other end of an atom's double bond: no_atom while it seeks one, itself if it needs none.
  std::vector<AtomIndex> partner_;
  std::vector<std::uint8_t> on_path_;
  std::vector<std::uint8_t> kept_bonds_;  ///< By atom: a bit for each bond that stays aromatic.
  int steps_left_ = 0;
};

}  // namespace vapora
