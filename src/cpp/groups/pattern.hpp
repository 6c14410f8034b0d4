// A compiled substructure query.
#pragma once

#include <cstdint>
#include <vector>

#include "chem/traits.hpp"

namespace vapora {

struct Pattern;

/// A bit for each Bond::kind() that a query bond accepts.
using BondKinds = std::uint8_t;

/// One way for an atom to pass a test: its traits lie within `allowed`, and it is the first atom
/// of a match of every pattern in `required` and of none in `forbidden`.
struct Alternative {
  Traits allowed = any_atom;
  std::vector<Pattern> required, forbidden;
};

struct QueryBond {
  std::size_t to = 0;  ///< An earlier query atom.
  BondKinds kinds = 0;
};

struct QueryAtom {
  std::vector<Alternative> alternatives;
  Traits possible = 0;  ///< The union of the alternatives' traits.
  bool simple = false;  ///< `possible` is the whole test.
  bool taken = true;    ///< It belongs to the match; the other atoms are only its surroundings.
  bool twin = false;    ///< It can swap places with the atom before it, so one order will do.
  QueryBond parent;     ///< Unused on the first atom.
  std::vector<QueryBond> closures;

  /// Sets `possible` and `simple` from the alternatives.
  void summarize();
};

struct Pattern {
  static constexpr std::size_t most_atoms = 32;
  std::vector<QueryAtom> atoms;
  bool is_plain_ring = false;  ///< One ring of simple atoms, in order, with one kind of bond.
  bool one_way = false;        ///< A ring that matches both ways round, of which one is wanted.
  bool lowest_first = false;  ///< A ring that could start at other atoms too; the lowest is wanted.

  [[nodiscard]] std::size_t taken_count() const;

  /// Takes from each atom's traits those that its bonds rule out, so that a search fails sooner.
  void tighten();

  /// Whether it looks no further than the first atom's bonds and its neighbours' traits.
  [[nodiscard]] bool is_local() const;

  /// A local pattern that matches wherever this one does.
  [[nodiscard]] Pattern local_part() const;

  /// A quicker pattern for atoms where the local part matches. It takes the same sets of atoms,
  /// but repeats itself less, the more so if it is sure to be tried at every such atom.
  [[nodiscard]] Pattern streamlined(bool tried_everywhere) const;
};

}  // namespace vapora
