#include "chem/ring_systems.hpp"

#include <algorithm>
#include <bit>

#include "chem/hash.hpp"
#include "chem/kekule.hpp"

namespace vapora {
namespace {

constexpr bool holds(std::uint64_t atoms, AtomIndex atom) { return ((atoms >> atom) & 1U) != 0; }

template <class Visit>
void for_each_atom(std::uint64_t atoms, Visit visit) {
  for (; atoms != 0; atoms &= atoms - 1) visit(static_cast<AtomIndex>(std::countr_zero(atoms)));
}

constexpr bool is_multiple(const Bond& bond) {
  return (static_cast<unsigned>(bond.order) & 2U) != 0;
}

}  // namespace

bool RingSystems::recall(Molecule& molecule) {
  if (!find_systems(molecule)) {
    systems_.clear();
    return false;
  }
  for (System& system : systems_) system.key = key_of(molecule, system.atoms);
  has_carbonyl_ring_ = false;
  for (System& system : systems_) {
    const Entry* entry = entries_.find(system.key);
    if (entry == nullptr) return false;
    system.known = entry->known;
    has_carbonyl_ring_ |= entry->has_carbonyl_ring;
  }
  for (const System& system : systems_) apply(molecule, system);
  return true;
}

/// False for a large molecule, and where an atom in a chain is written as aromatic.
bool RingSystems::find_systems(const Molecule& molecule) {
  if (molecule.size() > most_atoms) return false;
  std::array<AtomSet, most_atoms> paths;  // From the first atom to each.
  paths[0] = 1;
  auto aromatic = AtomSet{molecule.atoms[0].aromatic};
  for (AtomIndex i = 1; i < molecule.size(); ++i) {
    const Atom& atom = molecule.atoms[i];
    paths[i] = paths[atom.parent] | AtomSet{1} << i;
    aromatic |= AtomSet{atom.aromatic} << i;
  }

  systems_.clear();
  AtomSet in_rings = 0;
  for (const auto [a, b] : molecule.closures) {
    AtomSet atoms = (paths[a] ^ paths[b]) | std::bit_floor(paths[a] & paths[b]);
    if ((atoms & in_rings) != 0) {
      const AtomSet ring = atoms;
      const auto is_fused = [ring](const System& system) { return (system.atoms & ring) != 0; };
      for (const System& system : systems_) atoms |= is_fused(system) ? system.atoms : 0;
      std::erase_if(systems_, is_fused);
    }
    in_rings |= atoms;
    systems_.push_back({atoms, 0, 0});
  }
  return (aromatic & ~in_rings) == 0;
}

/// A single bond out of the system counts as a hydrogen does.
std::uint64_t RingSystems::key_of(const Molecule& molecule, AtomSet system) {
  std::uint64_t key = 0;
  const auto add = [&key](auto... bytes) {
    std::uint64_t word = 0;
    ((word = word << 8U | static_cast<std::uint8_t>(bytes)), ...);
    key = std::rotl((key ^ word) * 0x9E3779B97F4A7C15U, 29);
  };
  std::uint8_t rank = 0;
  for_each_atom(system, [&](AtomIndex i) {
    const Atom& atom = molecule.atoms[i];
    const Bond to_parent = rank == 0 ? Bond{i, Order::none, false} : atom.slots[0];
    ranks_[i] = rank++;
    add(atom.element, atom.charge, atom.aromatic, atom.connections(), to_parent.order,
        ranks_[to_parent.to]);
    const auto leaves = [system](const Bond& b) { return is_multiple(b) > holds(system, b.to); };
    for (unsigned rest = atom.slots_where(leaves); rest != 0; rest &= rest - 1) {
      add(atom.first_of(rest).order, molecule.atoms[atom.first_of(rest).to].element, 0xFF);
    }
  });
  for (const auto [a, b] : molecule.closures) {
    if (holds(system, a)) add(ranks_[a], ranks_[b], molecule.atoms[b].bond_to(a).order, 0xFE);
  }
  return scramble(key);
}

void RingSystems::apply(Molecule& molecule, const System& system) const {
  const Known* known = &known_[system.known];
  const auto take_atom = [&](Atom& atom) {
    atom.ring_bonds = known->ring_bonds;
    atom.ring_size = known->ring_size;
    atom.aromatic = known->aromatic;
  };
  const auto join = [&](AtomIndex from, Bond& bond, Order order, bool in_ring) {
    molecule.atoms[bond.to].bond_to(from) = {from, order, in_ring};
    bond = {bond.to, order, in_ring};
  };

  const auto first = static_cast<AtomIndex>(std::countr_zero(system.atoms));
  Atom& root = molecule.atoms[first];
  take_atom(root);
  if (first != 0 && root.slots[0].order == Order::aromatic) {  // As between two benzene rings.
    join(first, root.slots[0], Order::one, false);
  }
  for_each_atom(system.atoms & (system.atoms - 1), [&](AtomIndex i) {
    ++known;
    take_atom(molecule.atoms[i]);
    join(i, molecule.atoms[i].slots[0], known->order, true);
  });
  for (const auto [a, b] : molecule.closures) {
    if (holds(system.atoms, a)) join(a, molecule.atoms[a].bond_to(b), (++known)->order, true);
  }
}

void RingSystems::remember(const Molecule& molecule) {
  if (entries_.size() >= most_systems) {
    entries_ = {};
    known_.clear();
  }
  for (const System& system : systems_) {
    if (entries_.find(system.key) != nullptr) continue;
    Entry entry{static_cast<std::uint32_t>(known_.size()), false};
    for_each_atom(system.atoms, [&](AtomIndex i) {
      const Atom& atom = molecule.atoms[i];
      known_.push_back({atom.slots[0].order, atom.ring_bonds, atom.ring_size, atom.aromatic});
      entry.has_carbonyl_ring |= is_aromatic_carbonyl(atom);
    });
    for (const auto [a, b] : molecule.closures) {
      if (holds(system.atoms, a))
        known_.push_back({molecule.atoms[b].bond_to(a).order, 0, 0, false});
    }
    entries_.insert(system.key, entry);
  }
}

}  // namespace vapora
