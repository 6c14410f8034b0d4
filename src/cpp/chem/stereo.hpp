// The stereochemistry that a SMILES states. No method needs it, so it is read only on demand.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "chem/molecule.hpp"

namespace vapora {

struct Stereo {
  struct Center {
    AtomIndex atom;
    std::array<AtomIndex, 4> neighbors;  ///< As written; no_atom for a hydrogen or a lone pair.
    bool clockwise;
  };
  struct DoubleBond {
    std::array<AtomIndex, 2> ends, references;  ///< A neighbour of each end.
    bool cis;
  };

  std::vector<Center> centers;
  std::vector<DoubleBond> double_bonds;
  bool has_isotopes = false;

  /// `molecule` is what the reader has accepted `text` as.
  static Stereo read(std::string_view text, const Molecule& molecule);

  [[nodiscard]] std::size_t marks() const { return centers.size() + double_bonds.size(); }
  /// One centre alone tells only mirror images apart.
  [[nodiscard]] bool picks_an_isomer() const { return centers.size() > 1 || !double_bonds.empty(); }
  [[nodiscard]] bool involves(AtomIndex atom) const;

  /// With each atom taken to its `image` in the other molecule: the number of marks that both
  /// have, or -1 if they contradict each other even after a reflection.
  [[nodiscard]] int shared_with(const Stereo& other, std::span<const AtomIndex> image) const;
};

}  // namespace vapora
