// Atoms that look alike out to k bonds have the same state after k layers of the network, so each
// distinct neighbourhood in a batch of molecules is computed once. That halves the arithmetic.
// They are told apart by 64-bit hashes.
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
      : seen_(seen), hashes_(layers + 1), distinct_(layers), layers_(layers) {}

  void add(const Perception& subject);
  void clear();
  [[nodiscard]] std::size_t atoms() const { return atoms_.size(); }

  /// It stays valid until the next change.
  NetworkInput classify();

 private:
  struct Bonded {
    std::array<Bond, limits::bonds_per_atom> bonds;
    std::uint32_t degree;
    std::uint32_t first;  ///< Of its molecule's atoms.
  };
  struct Slot {
    std::uint64_t hash;
    std::uint32_t kind;
  };

  void number_atoms(std::span<const std::uint64_t> hashes, std::size_t expected);
  [[nodiscard]] Neighborhood around(std::uint32_t atom) const;
  void find_symmetries(std::size_t classes);

  AtomInputs seen_;
  InputReader reader_;
  std::vector<MoleculeInputs> molecules_;
  std::vector<std::uint32_t> sizes_;  ///< Of each molecule.
  std::vector<Bonded> atoms_;
  std::vector<AtomInputs> inputs_, distinct_inputs_;
  std::vector<std::vector<std::uint64_t>> hashes_;  ///< Of each atom, out to each number of bonds.
  std::vector<std::uint64_t> own_, finer_;          ///< The same, of one molecule.
  std::vector<std::vector<Neighborhood>> distinct_;
  std::vector<NetworkInput::Layer> layers_;
  std::vector<std::uint32_t> classes_, coarser_classes_;  ///< Of each atom.
  std::vector<std::uint32_t> examples_;                   ///< An atom of each class.
  std::vector<Slot> slots_;
};

}  // namespace vapora
