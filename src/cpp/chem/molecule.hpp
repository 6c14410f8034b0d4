// The graph of a molecule's heavy atoms. One object is refilled for each structure of a batch.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "chem/elements.hpp"
#include "chem/limits.hpp"

namespace vapora {

using AtomIndex = std::uint16_t;
inline constexpr AtomIndex no_atom = 0xFFFF;

enum class Order : std::uint8_t { one = 1, two = 2, three = 3, aromatic = 4 };

/// One end's view of a bond. The atom at the other end holds the mirror image.
struct Bond {
  AtomIndex to;
  Order order;
  bool in_ring;

  static constexpr int kinds = 8;
  [[nodiscard]] int kind() const { return 2 * (static_cast<int>(order) - 1) + (in_ring ? 1 : 0); }
};

struct Atom {
  std::array<Bond, limits::bonds_per_atom> slots{};
  Element element = Element::other;
  std::uint8_t degree = 0;
  std::uint8_t hydrogens = 0;
  std::int8_t charge = 0;
  std::uint8_t ring_bonds = 0;
  std::uint8_t ring_size = 0;  ///< Of the smallest ring through the atom, up to 255; 0 in a chain.
  bool aromatic = false;
  bool bracketed = false;      ///< The SMILES states the hydrogens.
  AtomIndex parent = no_atom;  ///< The earlier atom that this one hangs from in the SMILES.
  AtomIndex label = 0;         ///< The number that messages use: the atom's place in the input.

  [[nodiscard]] std::span<Bond> bonds() { return {slots.data(), degree}; }
  [[nodiscard]] std::span<const Bond> bonds() const { return {slots.data(), degree}; }
  [[nodiscard]] int connections() const { return degree + hydrogens; }

  /// The bond must exist.
  [[nodiscard]] Bond& bond_to(AtomIndex other) {
    Bond* bond = slots.data();
    while (bond->to != other) ++bond;
    return *bond;
  }

  /// Hydrogens plus bond orders, an aromatic bond counting as single.
  [[nodiscard]] int valence() const {
    int sum = hydrogens;
    for (const Bond& bond : bonds()) {
      sum += bond.order == Order::aromatic ? 1 : static_cast<int>(bond.order);
    }
    return sum;
  }

  /// As in "atom 3 (N)".
  [[nodiscard]] std::string name() const {
    return "atom " + std::to_string(label) + " (" + std::string(data(element).symbol) + ")";
  }
};

struct Molecule {
  std::vector<Atom> atoms;
  /// The bonds outside the tree of parents: one for each independent ring.
  std::vector<std::array<AtomIndex, 2>> closures;

  [[nodiscard]] AtomIndex size() const { return static_cast<AtomIndex>(atoms.size()); }

  void set_order(AtomIndex a, AtomIndex b, Order order) {
    atoms[a].bond_to(b).order = order;
    atoms[b].bond_to(a).order = order;
  }
};

}  // namespace vapora
