// Atoms that look alike out to k bonds have the same state after k layers of the network, so each
// distinct neighbourhood in a batch of molecules is computed once. That halves the arithmetic.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "chem/molecule.hpp"
#include "chem/traits.hpp"
#include "network/inputs.hpp"

namespace vapora {

class Neighborhoods {
 public:
  /// Atoms are told apart by those of their inputs that are `seen`.
  Neighborhoods(std::size_t layers, AtomInputs seen)
      : seen_(seen), distinct_(layers), layers_(layers) {}

  void add(const Perception& subject);
  void clear();
  [[nodiscard]] std::size_t atoms() const { return atoms_.size(); }

  /// It stays valid until the next change.
  NetworkInput classify();

 private:
  template <class Key, class KeyOf>
  void number_atoms(KeyOf key_of, std::vector<Key>& distinct);

  void find_symmetries(std::size_t classes);

  AtomInputs seen_;
  InputReader reader_;
  std::vector<MoleculeInputs> molecules_;
  std::vector<AtomInputs> inputs_, distinct_inputs_;
  std::vector<Neighborhood> atoms_;  ///< These refer to atoms, and the distinct ones to classes.
  std::vector<std::vector<Neighborhood>> distinct_;
  std::vector<NetworkInput::Layer> layers_;
  std::vector<std::uint32_t> classes_, finer_classes_;  ///< Of each atom.
  std::vector<std::uint32_t> slots_;                    ///< A hash table of classes.
  std::vector<std::uint32_t> sizes_;                    ///< Of each molecule.
};

}  // namespace vapora
