#include "chem/aromaticity.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "chem/valence.hpp"

namespace vapora {
namespace {

using enum Element;

constexpr std::int8_t saturated = -1;  // The atom interrupts any ring current.
constexpr std::int8_t doubtful = -2;
constexpr std::size_t largest_plain_ring = 8;
constexpr std::size_t largest_ring = 24;  // RDKit fuses no larger ring with another,
constexpr int largest_envelope = 6;       // and joins no more rings than this.
constexpr int largest_system = 10;

std::int8_t pi_electrons(const Molecule& molecule, const Atom& atom) {
  const Element element = atom.element;
  const unsigned multiples = atom.slots_where([](const Bond& b) { return b.order > Order::one; });
  if ((multiples & (multiples - 1)) != 0) return saturated;
  if (element != C) {
    if (element == As || (element == B && multiples == 0)) return saturated;
    if (element != N && element != O && element != P && element != S && element != Se) {
      return doubtful;
    }
    if (atom.valence() > usual_valence(atom)) return saturated;
  }
  if (multiples == 0) return atom.charge <= 0 ? 2 : doubtful;
  const Bond& multiple = atom.first_of(multiples);
  if (multiple.order == Order::three) return doubtful;
  if (multiple.in_ring) return 1;

  // A double bond out of the ring takes the electron along if it leads to a later column.
  if (element != C && element != N) return doubtful;
  const int column = data(molecule.atoms[multiple.to].element).outer_electrons;
  return column > data(element).outer_electrons ? 0 : 1;
}

/// Among large rings RDKit's choice depends on the spelling, and its rule on the version.
bool is_reliable(const Molecule& molecule, std::span<const AtomIndex> ring, bool unrivalled) {
  if (ring.size() <= largest_plain_ring) return true;
  return unrivalled && ring.size() <= largest_ring && std::ranges::all_of(ring, [&](AtomIndex i) {
           return molecule.atoms[i].element == C || molecule.atoms[i].element == N;
         });
}

constexpr bool obeys_huckel(int electrons) { return electrons % 4 == 2; }

void mark_aromatic(Molecule& molecule, AtomIndex a, AtomIndex b) {
  molecule.set_order(a, b, Order::aromatic);
  molecule.atoms[a].aromatic = molecule.atoms[b].aromatic = true;
}

constexpr std::uint64_t bit(std::size_t i) { return std::uint64_t{1} << i; }

}  // namespace

bool Aromaticity::perceive(Molecule& molecule, const Rings& rings) {
  if (!rings.complete()) return false;
  electrons_.resize(molecule.size());
  for (Atom& atom : molecule.atoms) atom.written_aromatic = std::exchange(atom.aromatic, false);

  candidates_.clear();
  RingSet failed = 0;
  rivalled_ = 0;
  for (std::size_t r = 0; r < rings.flat_count(); ++r) {
    const Ring ring = rings.flat(r);
    int sum = 0;
    bool interrupted = false;
    bool in_doubt =
        !is_reliable(molecule, ring, rings.is_unrivalled(r)) || candidates_.size() == 64;
    for (const AtomIndex i : ring) {
      const std::int8_t electrons = electrons_[i] = pi_electrons(molecule, molecule.atoms[i]);
      interrupted |= electrons == saturated;
      in_doubt |= electrons == doubtful;
      sum += electrons;
    }
    if (interrupted) continue;
    if (in_doubt) return false;
    if (!obeys_huckel(sum)) failed |= bit(candidates_.size());
    if (!rings.is_unrivalled(r)) rivalled_ |= bit(candidates_.size());
    candidates_.push_back(ring);
  }

  for (std::size_t r = 0; r < candidates_.size(); ++r) {
    if ((failed & bit(r)) != 0) continue;
    for_each_bond(candidates_[r], [&](AtomIndex a, AtomIndex b) { mark_aromatic(molecule, a, b); });
  }
  return failed == 0 || candidates_.size() == 1 || perceive_fused(molecule, failed);
}

/// Tries every connected set of rings in the systems where a ring has failed on its own.
bool Aromaticity::perceive_fused(Molecule& molecule, RingSet failed) {
  rings_of_.assign(molecule.size(), 0);
  for (std::size_t r = 0; r < candidates_.size(); ++r) {
    for (const AtomIndex i : candidates_[r]) rings_of_[i] |= bit(r);
  }
  neighbors_.assign(candidates_.size(), 0);
  for (std::size_t r = 0; r < candidates_.size(); ++r) {
    RingSet bridged = 0;  // Rings that share several bonds do not count as fused.
    for_each_bond(candidates_[r], [&](AtomIndex a, AtomIndex b) {
      const RingSet others = rings_of_[a] & rings_of_[b] & ~bit(r);
      bridged |= neighbors_[r] & others;
      neighbors_[r] |= others;
    });
    if ((bridged & rivalled_) != 0) return false;
    neighbors_[r] &= ~bridged;
  }

  while (failed != 0) {
    const RingSet system = fused_with(failed & -failed, ~RingSet{0});
    if (std::popcount(system) > largest_system) return false;
    for (RingSet set = system; set != 0; set = (set - 1) & system) {
      const int size = std::popcount(set);
      if (size > 1 && size <= largest_envelope && fused_with(set & -set, set) == set) {
        try_envelope(molecule, set);
      }
    }
    failed &= ~system;
  }
  return true;
}

/// Only the rim of a set of rings counts, and only the rim becomes aromatic.
void Aromaticity::try_envelope(Molecule& molecule, RingSet set) {
  int sum = 0;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    const int rings = std::popcount(rings_of_[i] & set);
    if (rings == 1 || rings == 2) sum += electrons_[i];
  }
  if (!obeys_huckel(sum)) return;
  for (RingSet rest = set; rest != 0; rest &= rest - 1) {
    const Ring ring = candidates_[static_cast<std::size_t>(std::countr_zero(rest))];
    for_each_bond(ring, [&](AtomIndex a, AtomIndex b) {
      if (std::has_single_bit(rings_of_[a] & rings_of_[b] & set)) mark_aromatic(molecule, a, b);
    });
  }
}

Aromaticity::RingSet Aromaticity::fused_with(RingSet start, RingSet within) const {
  RingSet reached = 0;
  for (RingSet fresh = start; fresh != 0; fresh &= ~reached) {
    const auto r = static_cast<std::size_t>(std::countr_zero(fresh));
    reached |= bit(r);
    fresh |= neighbors_[r] & within;
  }
  return reached;
}

void settle_ring_links(Molecule& molecule) {
  for (Atom& atom : molecule.atoms) {
    if (atom.ring_bonds < 3 || !atom.aromatic) continue;
    for (Bond& bond : atom.bonds()) {
      if (bond.order == Order::two && molecule.atoms[bond.to].aromatic) bond.order = Order::one;
    }
  }
}

}  // namespace vapora
