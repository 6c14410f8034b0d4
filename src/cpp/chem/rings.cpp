#include "chem/rings.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "chem/hash.hpp"

namespace vapora {
namespace {

bool is_flat(const Atom& atom) { return atom.connections() <= 3; }

void mark_ring_bond(Molecule& molecule, AtomIndex a, AtomIndex b) {
  Bond& bond = molecule.atoms[a].bond_to(b);
  if (bond.in_ring) return;
  bond.in_ring = molecule.atoms[b].bond_to(a).in_ring = true;
  ++molecule.atoms[a].ring_bonds;
  ++molecule.atoms[b].ring_bonds;
}

void note_ring_size(Atom& atom, std::size_t size) {
  const auto capped = static_cast<std::uint8_t>(std::min<std::size_t>(size, 255));
  atom.ring_size = atom.ring_size == 0 ? capped : std::min(capped, atom.ring_size);
}

/// Where the ring goes on from an atom that has two ring bonds.
AtomIndex next_in_ring(const Atom& atom, AtomIndex came_from) {
  const auto goes_on = [came_from](const Bond& b) { return b.in_ring > (b.to == came_from); };
  return atom.first_of(atom.slots_where(goes_on)).to;
}

}  // namespace

void Rings::perceive(Molecule& molecule) {
  members_.clear();
  traced_.clear();
  flat_.clear();
  steps_left_ = 20'000;
  for (const auto& [a, b] : molecule.closures) trace_closure(molecule, a, b);

  bool fused = false;
  for (const Ring& ring : traced_) {
    bool alone = true;
    bool flat = true;
    for (const AtomIndex i : atoms_of(ring)) {
      Atom& atom = molecule.atoms[i];
      alone &= atom.ring_bonds == 2;
      flat &= is_flat(atom);
      note_ring_size(atom, ring.size);
    }
    if (alone && flat) flat_.push_back(ring);
    fused |= !alone;
  }
  if (fused) perceive_fused(molecule);
}

/// A closure makes a ring with the paths from its two ends up to their common ancestor.
void Rings::trace_closure(Molecule& molecule, AtomIndex a, AtomIndex b) {
  const std::size_t begin = members_.size();
  path_.clear();
  mark_ring_bond(molecule, a, b);
  while (a != b) {
    AtomIndex& later = a > b ? a : b;
    (a > b ? members_ : path_).push_back(later);
    mark_ring_bond(molecule, later, molecule.atoms[later].parent);
    later = molecule.atoms[later].parent;
  }
  members_.push_back(a);
  members_.insert(members_.end(), path_.rbegin(), path_.rend());
  traced_.push_back({begin, members_.size() - begin, 0, true});
}

/// All bonds of a strand between two junctions lie in the same rings, so one search serves them.
void Rings::perceive_fused(Molecule& molecule) {
  auto& atoms = molecule.atoms;
  distance_.assign(atoms.size(), no_atom);
  queue_.clear();
  path_.clear();
  for (AtomIndex junction = 0; junction < molecule.size(); ++junction) {
    if (atoms[junction].ring_bonds < 3) continue;
    for (const Bond& bond : atoms[junction].bonds()) {
      if (!bond.in_ring) continue;
      const auto walk_strand = [&](auto&& visit) {
        AtomIndex behind = junction;
        AtomIndex here = bond.to;
        while (atoms[here].ring_bonds == 2) {
          visit(atoms[here]);
          behind = std::exchange(here, next_in_ring(atoms[here], behind));
        }
        return here;
      };
      const AtomIndex end = walk_strand([](Atom&) {});
      if (end < junction) continue;  // It was seen from that end.

      const std::size_t size = smallest_ring(molecule, bond.to, junction);
      walk_strand([size](Atom& atom) { note_ring_size(atom, size); });
      note_ring_size(atoms[junction], size);
      note_ring_size(atoms[end], size);
      list_flat_rings(molecule, junction, true);
    }
  }
}

/// Breadth-first search for `to` that avoids the direct bond. It leaves distance_ filled in.
std::size_t Rings::smallest_ring(const Molecule& molecule, AtomIndex from, AtomIndex to) {
  for (const AtomIndex seen : queue_) distance_[seen] = no_atom;
  queue_.clear();
  queue_.push_back(from);
  distance_[from] = 0;
  for (std::size_t head = 0; distance_[to] == no_atom; ++head) {
    const AtomIndex here = queue_[head];
    const Atom& atom = molecule.atoms[here];
    const auto is_new = [&](const Bond& b) { return b.in_ring > (distance_[b.to] != no_atom); };
    for (unsigned rest = atom.slots_where(is_new); rest != 0; rest &= rest - 1) {
      const AtomIndex next = atom.first_of(rest).to;
      if (head == 0 && next == to) continue;
      distance_[next] = static_cast<AtomIndex>(distance_[here] + 1);
      queue_.push_back(next);
    }
  }
  return distance_[to] + 1U;
}

/// Follows every shortest path of the last search back to its start, so that no tie depends on
/// the order of the atoms.
void Rings::list_flat_rings(const Molecule& molecule, AtomIndex atom, bool unrivalled) {
  if (!is_flat(molecule.atoms[atom]) || --steps_left_ <= 0) return;
  path_.push_back(atom);
  if (distance_[atom] == 0) {
    const std::uint64_t key = hash_of_set(path_);
    if (const auto known = std::ranges::find(flat_, key, &Ring::key); known != flat_.end()) {
      known->unrivalled |= unrivalled;
    } else {
      flat_.push_back({members_.size(), path_.size(), key, unrivalled});
      members_.insert(members_.end(), path_.begin(), path_.end());
    }
  } else {
    const Atom& here = molecule.atoms[atom];
    const auto is_nearer = [&](const Bond& b) {
      return b.in_ring > (distance_[b.to] + 1 != distance_[atom]);
    };
    const unsigned ways = here.slots_where(is_nearer);
    unrivalled &= (ways & (ways - 1)) == 0;
    for (unsigned rest = ways; rest != 0; rest &= rest - 1) {
      list_flat_rings(molecule, here.first_of(rest).to, unrivalled);
    }
  }
  path_.pop_back();
}

RingCount count_rings(const Molecule& molecule, bool (*counts)(const Bond&)) {
  std::array<AtomIndex, limits::atoms> leader;
  std::iota(leader.begin(), leader.begin() + molecule.size(), AtomIndex{0});
  const auto root = [&leader](AtomIndex i) {
    while (leader[i] != i) i = leader[i] = leader[leader[i]];
    return i;
  };

  RingCount count;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    const auto bonds = molecule.atoms[i].bonds();
    if (std::ranges::any_of(bonds, counts)) ++count.systems;
    for (const Bond& bond : bonds) {
      if (bond.to > i || !counts(bond)) continue;
      if (root(i) == root(bond.to)) {
        ++count.rings;
      } else {
        leader[root(i)] = root(bond.to);
        --count.systems;
      }
    }
  }
  return count;
}

}  // namespace vapora
