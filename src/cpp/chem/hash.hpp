// 64-bit hashes of atoms and sets of atoms.
#pragma once

#include <cstdint>
#include <span>

#include "chem/molecule.hpp"

namespace vapora {

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014): each bit in moves every bit out.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15U;
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
  return x ^ (x >> 31U);
}

inline std::uint64_t hash_of_set(std::span<const AtomIndex> atoms) {
  std::uint64_t sum = 0;
  for (const AtomIndex atom : atoms) sum += scramble(atom);
  return sum;
}

/// Hashes an atom with its bonds and neighbours, in any order, given a hash for each atom.
inline std::uint64_t hash_with_neighbors(const Molecule& molecule, AtomIndex atom,
                                         std::span<const std::uint64_t> hashes) {
  static constexpr auto weights = [] {
    std::array<std::uint64_t, Bond::kinds + 2> odd{};  // The first two serve the empty slots.
    for (std::size_t i = 2; i < odd.size(); ++i) odd[i] = scramble(i - 2) | 1U;
    return odd;
  }();
  std::uint64_t sum = hashes[atom];
  molecule.atoms[atom].for_each_slot([&](const Bond& bond, unsigned) {
    sum += hashes[bond.to] * weights[static_cast<std::size_t>(bond.kind()) + 2];
  });
  return sum;
}

}  // namespace vapora
