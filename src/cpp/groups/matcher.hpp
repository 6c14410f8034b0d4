// Finds a pattern in a molecule by backtracking from a given first atom.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <stdexcept>

#include "chem/traits.hpp"
#include "groups/pattern.hpp"

namespace vapora {

struct TooManySteps : std::length_error {
  TooManySteps() : std::length_error("too large: a pattern of the table fits in too many ways") {}
};

bool matches_at(const Pattern& pattern, const Perception& subject, AtomIndex first);
bool passes_alternatives(const QueryAtom& query, const Perception& subject, AtomIndex atom);

inline bool might_pass(const QueryAtom& query, const Perception& subject, AtomIndex atom) {
  return (subject.traits[atom] & ~query.possible) == 0;
}

inline bool passes(const QueryAtom& query, const Perception& subject, AtomIndex atom) {
  if (!might_pass(query, subject, atom)) return false;
  return query.simple || passes_alternatives(query, subject, atom);
}

/// No empty slot is accepted.
inline bool accepts(BondKinds kinds, const Bond& bond) {
  return ((unsigned{kinds} << 2U >> static_cast<unsigned>(bond.kind() + 2)) & 1U) != 0;
}

inline bool closes_rings(const QueryAtom& query, const Atom& atom,
                         std::span<const AtomIndex> image) {
  return std::ranges::all_of(query.closures, [&](const QueryBond& closure) {
    const auto closes = [&](const Bond& b) {
      return accepts(closure.kinds, b) > (b.to != image[closure.to]);
    };
    return atom.slots_where(closes) != 0;
  });
}

/// Calls `visit` with the image of the query atoms, for each match that starts at `first`, until
/// it returns true. Returns whether it did. Twins come in one order only.
template <class Visit>
bool find_matches(const Pattern& pattern, const Perception& subject, AtomIndex first, Visit visit) {
  if (!passes(pattern.atoms[0], subject, first)) return false;
  const auto& atoms = subject.molecule->atoms;
  const std::size_t size = pattern.atoms.size();
  std::array<AtomIndex, Pattern::most_atoms> image;
  std::array<unsigned, Pattern::most_atoms> untried;  // Slots of each query atom's parent.
  std::uint64_t maybe_used = 0;                       // A bit for each atom's index modulo 64.

  const auto candidates = [&](const QueryAtom& query) {
    const AtomIndex parent = image[query.parent.to];
    const AtomIndex behind = image[pattern.atoms[query.parent.to].parent.to];
    return atoms[parent].slots_where([&](const Bond& bond) {
      const Traits lacking = subject.traits[bond.to] & ~query.possible;
      return accepts(query.parent.kinds, bond) > ((lacking | Traits{bond.to == behind}) != 0);
    });
  };
  const auto fits = [&](const QueryAtom& query, AtomIndex atom, std::size_t depth) {
    const auto earlier = std::span(image.data(), depth);
    if (((maybe_used >> (atom % 64U)) & 1U) != 0 && std::ranges::count(earlier, atom) != 0)
      return false;
    if (pattern.lowest_first && atom < first && might_pass(pattern.atoms[0], subject, atom))
      return false;
    if (!closes_rings(query, atoms[atom], earlier)) return false;
    return query.simple || passes_alternatives(query, subject, atom);
  };

  image[0] = first;
  if (size == 1) return visit(std::span<const AtomIndex>(image.data(), size));
  maybe_used = std::uint64_t{1} << (first % 64U);
  untried[1] = candidates(pattern.atoms[1]);
  if (pattern.one_way) untried[1] ^= std::bit_floor(untried[1]);  // The last is only a way back.
  for (std::size_t depth = 1; depth > 0;) {
    if (untried[depth] == 0) {
      --depth;
      continue;
    }
    const QueryAtom& query = pattern.atoms[depth];
    const AtomIndex atom = atoms[image[query.parent.to]].first_of(untried[depth]).to;
    untried[depth] &= untried[depth] - 1;
    if (--subject.steps_left < 0) throw TooManySteps();
    if (!fits(query, atom, depth)) continue;
    image[depth] = atom;
    maybe_used |= std::uint64_t{1} << (atom % 64U);
    if (depth + 1 < size) {
      ++depth;
      const QueryAtom& next = pattern.atoms[depth];
      untried[depth] = next.twin ? untried[depth - 1] : candidates(next);
    } else if (visit(std::span<const AtomIndex>(image.data(), size))) {
      return true;
    }
  }
  return false;
}

}  // namespace vapora
