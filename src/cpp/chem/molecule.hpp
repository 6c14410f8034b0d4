// The graph of a molecule's heavy atoms. One object is refilled for each structure of a batch.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "chem/elements.hpp"
#include "chem/limits.hpp"

namespace vapora {

using AtomIndex = std::uint16_t;
inline constexpr AtomIndex no_atom = 0xFFFF;

enum class Order : std::uint8_t { none = 0, one = 1, two = 2, three = 3, aromatic = 4 };

/// One end's view of a bond. The atom at the other end holds the mirror image.
struct Bond {
  AtomIndex to;
  Order order;
  bool in_ring;

  bool operator==(const Bond&) const = default;

  static constexpr int kinds = 8;
  [[nodiscard]] int kind() const { return 2 * (static_cast<int>(order) - 1) + (in_ring ? 1 : 0); }
};

struct Atom {
  /// The first leads to the parent, if any.
  /// Those past `degree` have Order::none and lead to atom 0.
  std::array<Bond, limits::bonds_per_atom> slots{};
  Element element = Element::other;
  std::uint8_t degree = 0;
  std::uint8_t hydrogens = 0;
  std::int8_t charge = 0;
  std::uint8_t ring_bonds = 0;
  std::uint8_t ring_size = 0;  ///< Of the smallest ring through the atom, up to 255; 0 in a chain.
  bool aromatic = false;
  bool written_aromatic = false;
  bool bracketed = false;      ///< The SMILES states the hydrogens.
  AtomIndex parent = no_atom;  ///< The earlier atom that this one hangs from in the SMILES.
  AtomIndex label = 0;         ///< The number that messages use: the atom's place in the input.

  [[nodiscard]] std::span<Bond> bonds() { return {slots.data(), degree}; }
  [[nodiscard]] std::span<const Bond> bonds() const { return {slots.data(), degree}; }
  [[nodiscard]] int connections() const { return degree + hydrogens; }

  /// Visits the bonds and perhaps some empty slots. The processor cannot foresee where a loop over
  /// bonds() ends, so in the hottest loops it is faster to do more.
  template <class Visit>
  void for_each_slot(Visit visit) const {
    constexpr unsigned usual = 4;
    for (unsigned slot = 0; slot < usual; ++slot) visit(slots[slot], slot);
    for (unsigned slot = usual; slot < degree; ++slot) visit(slots[slot], slot);
  }

  /// A bit for each slot that passes the test.
  template <class Test>
  [[nodiscard]] unsigned slots_where(Test test) const {
    unsigned found = 0;
    for_each_slot([&](const Bond& bond, unsigned slot) { found |= unsigned{test(bond)} << slot; });
    return found;
  }
  [[nodiscard]] const Bond& first_of(unsigned some_slots) const {
    return slots[static_cast<std::size_t>(std::countr_zero(some_slots))];
  }

  /// The bond must exist.
  [[nodiscard]] std::size_t slot_of(AtomIndex other) const {
    const unsigned found = slots_where([other](const Bond& bond) { return bond.to == other; });
    return static_cast<std::size_t>(std::countr_zero(found));
  }
  [[nodiscard]] Bond& bond_to(AtomIndex other) { return slots[slot_of(other)]; }
  [[nodiscard]] const Bond& bond_to(AtomIndex other) const { return slots[slot_of(other)]; }

  /// Hydrogens plus bond orders, an aromatic bond counting as single.
  [[nodiscard]] int valence() const {
    int sum = hydrogens;
    for_each_slot([&sum](const Bond& bond, unsigned) {
      sum += static_cast<int>(bond.order) % 4 + static_cast<int>(bond.order) / 4;
    });
    return sum;
  }

  /// As in "atom 3 (N)".
  [[nodiscard]] std::string name() const {
    std::string text = "atom ";
    text.append(std::to_string(label)).append(" (").append(data(element).symbol).push_back(')');
    return text;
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
