// What a network can see of a molecule. A stored network names the inputs that it uses, so no order
// here is fixed, and a new input changes no earlier network.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "chem/traits.hpp"
#include "network/kernels.hpp"

namespace vapora {

/// For each bit of AtomInputs, as "element=C", "hydrogens=2" or "double_bond=cis".
std::vector<std::string> atom_input_names();

/// For each Bond::kind(), as "single" or "aromatic in ring".
std::vector<std::string> bond_input_names();

/// For each float of MoleculeInputs.
std::vector<std::string> molecule_input_names();

/// Keeps its buffers between molecules.
class InputReader {
 public:
  /// Appends each atom's inputs. The molecule's symmetry is left to whoever classes the atoms.
  MoleculeInputs read(const Perception& subject, std::vector<AtomInputs>& atoms);

 private:
  struct RingSystem {
    int rings, atoms;
  };
  std::vector<AtomIndex> roots_;  ///< For each atom, the first of its ring system.
  std::vector<RingSystem> systems_;
};

}  // namespace vapora
