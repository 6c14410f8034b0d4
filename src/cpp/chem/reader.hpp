// The core's one door for structures: it reads a SMILES as RDKit would, or declines it.
#pragma once

#include <string_view>
#include <vector>

#include "chem/aromaticity.hpp"
#include "chem/kekule.hpp"
#include "chem/molecule.hpp"
#include "chem/pool.hpp"
#include "chem/ring_systems.hpp"
#include "chem/rings.hpp"
#include "chem/smiles.hpp"
#include "chem/verdict.hpp"

namespace vapora {

/// Keeps its buffers between calls, so that a batch allocates nothing per molecule.
class Reader {
 public:
  /// White space around the text is ignored. A normalised text is never declined. `numbers` are
  /// what messages call the heavy atoms, if not by their place in the text.
  Verdict read(std::string_view text, Dialect dialect, std::span<const AtomIndex> numbers = {});

  /// Turns the molecule from RDKit's view into that of the methods.
  void localize_carbonyl_rings();

  /// What the last call accepted.
  [[nodiscard]] const Molecule& molecule() const { return molecule_; }

 private:
  Verdict perceive_chemistry();

  Molecule molecule_;
  SmilesParser parser_;
  RingSystems systems_;
  Rings rings_;
  Kekulizer kekulizer_;
  Aromaticity aromaticity_;
  std::vector<AtomIndex> unusual_;
  bool was_recalled_ = false;  ///< Then rings_ is not that of the molecule.
};

/// Readers between calls, with their caches warm.
Pool<Reader>& readers();

}  // namespace vapora
