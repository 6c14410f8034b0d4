// Hydrogen counts, valence checks and formal charges.
#pragma once

#include <span>
#include <vector>

#include "chem/molecule.hpp"
#include "chem/verdict.hpp"

namespace vapora {

/// Refuses a molecule with a net charge.
Verdict check_neutral(const Molecule& molecule);

/// Refuses a zwitterion: a charge with no opposite charge beside it, unlike those of a nitro group.
Verdict check_charges_paired(const Molecule& molecule);

/// Fills in the implicit hydrogens of nearly all atoms: C, N, O and F without brackets, within
/// their usual valence. It lists the others in `unusual`. An aromatic atom is left one short where
/// it must take a double bond in its ring.
void assign_plain_hydrogens(Molecule& molecule, std::vector<AtomIndex>& unusual);

/// Gives one spelling to the groups that have two: [N+](=O)[O-] for N(=O)=O, S=O for [S+][O-] and
/// its like, and N=[N+]=[N-] for [N-][N+]#N.
Verdict unify_spellings(Molecule& molecule, std::span<const AtomIndex> unusual);

/// Fills in the remaining hydrogens, and refuses radicals and impossible valences.
Verdict assign_other_hydrogens(Molecule& molecule, std::span<const AtomIndex> unusual);

/// The lowest valence of the element, or of the neutral atom with as many electrons.
inline int usual_valence(const Atom& atom) {
  if (atom.charge == 0) return data(atom.element).valences[0];
  const int electrons = data(atom.element).outer_electrons - atom.charge;
  return electrons <= 4 ? electrons : 8 - electrons;
}

}  // namespace vapora
