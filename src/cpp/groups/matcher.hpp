// Finds a pattern in a molecule by backtracking from a given first atom.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "groups/pattern.hpp"
#include "groups/traits.hpp"

namespace vapora {

bool matches_at(const Pattern& pattern, const Perception& subject, AtomIndex first);
bool passes_alternatives(const QueryAtom& query, const Perception& subject, AtomIndex atom);

inline bool passes(const QueryAtom& query, const Perception& subject, AtomIndex atom) {
  if ((subject.traits[atom] & ~query.possible) != 0) return false;
  return query.simple || passes_alternatives(query, subject, atom);
}

inline bool accepts(BondKinds kinds, const Bond& bond) {
  return ((static_cast<unsigned>(kinds) >> static_cast<unsigned>(bond.kind())) & 1U) != 0;
}

/// Calls `visit` with the image of the query atoms, for each match that starts at `first`, until
/// it returns true. Returns whether it did.
template <class Visit>
bool find_matches(const Pattern& pattern, const Perception& subject, AtomIndex first, Visit visit) {
  if (!passes(pattern.atoms[0], subject, first)) return false;
  const auto& atoms = subject.molecule->atoms;
  const std::size_t size = pattern.atoms.size();
  std::array<AtomIndex, Pattern::most_atoms> image;
  std::array<std::uint8_t, Pattern::most_atoms + 1> tried;  // Bonds of each query atom's parent.

  const auto fits = [&](const QueryAtom& query, const Bond& bond, std::size_t depth) {
    if (!accepts(query.parent.kinds, bond) || (subject.traits[bond.to] & ~query.possible) != 0) {
      return false;
    }
    for (std::size_t i = 0; i < depth; ++i) {
      if (image[i] == bond.to) return false;
    }
    for (const QueryBond& closure : query.closures) {
      const auto closes = [&](const Bond& b) {
        return b.to == image[closure.to] && accepts(closure.kinds, b);
      };
      if (std::ranges::none_of(atoms[bond.to].bonds(), closes)) return false;
    }
    return query.simple || passes_alternatives(query, subject, bond.to);
  };

  image[0] = first;
  tried[1] = 0;
  for (std::size_t depth = 1; depth > 0;) {
    if (depth == size) {
      if (visit(std::span<const AtomIndex>(image.data(), size))) return true;
      --depth;
      continue;
    }
    const QueryAtom& query = pattern.atoms[depth];
    const auto bonds = atoms[image[query.parent.to]].bonds();
    std::size_t next = tried[depth];
    while (next < bonds.size() && !fits(query, bonds[next], depth)) ++next;
    if (next == bonds.size()) {
      --depth;
    } else {
      image[depth] = bonds[next].to;
      tried[depth] = static_cast<std::uint8_t>(next + 1);
      tried[++depth] = 0;
    }
  }
  return false;
}

}  // namespace vapora
