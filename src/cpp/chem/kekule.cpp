#include "chem/kekule.hpp"

#include <algorithm>

#include "chem/valence.hpp"

namespace vapora {

namespace {

constexpr auto is_aromatic_ring_bond = [](AtomIndex, const Bond& bond) {
  return bond.order == Order::aromatic && bond.in_ring;
};

}  // namespace

template <class Needs>
bool Kekulizer::pair_up(const Molecule& molecule, Needs needs) {
  partner_.resize(molecule.size());
  on_path_.assign(molecule.size(), 0);
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    const Atom& atom = molecule.atoms[i];
    const bool unsaturated = atom.valence() < usual_valence(atom);
    partner_[i] = atom.aromatic && needs(i) && unsaturated ? no_atom : i;
  }
  steps_left_ = 20'000;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    if (partner_[i] == no_atom && !find_partner(molecule, i, is_aromatic_ring_bond)) return false;
  }
  return true;
}

bool Kekulizer::kekulize(Molecule& molecule) {
  if (!pair_up(molecule, [](AtomIndex) { return true; })) return false;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    for (Bond& bond : molecule.atoms[i].slots) {
      const auto localized = static_cast<Order>(1 + int{bond.to == partner_[i]});
      bond.order = bond.order == Order::aromatic ? localized : bond.order;
    }
  }
  return true;
}

bool Kekulizer::had_no_choice(const Molecule& molecule) {
  const auto& atoms = molecule.atoms;
  const auto is_written_so = [&](const Bond& b) {
    return b.in_ring && atoms[b.to].written_aromatic;
  };
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    if (atoms[i].aromatic || !atoms[i].written_aromatic) continue;
    if (atoms[i].connections() > 3 || atoms[i].charge != 0) return false;
    if (std::ranges::count_if(atoms[i].bonds(), is_written_so) < 2) return false;
    const AtomIndex other = partner_[i];
    if (other == i) continue;
    const auto is_another = [&](AtomIndex from, const Bond& bond) {
      return is_written_so(bond) && (from != i || bond.to != other);
    };
    partner_[i] = partner_[other] = no_atom;
    if (find_partner(molecule, i, is_another) || steps_left_ <= 0) return false;
    partner_[i] = other;
    partner_[other] = i;
  }
  return true;
}

void Kekulizer::localize_carbonyl_rings(Molecule& molecule, const Rings& rings) {
  auto& atoms = molecule.atoms;
  if (!rings.complete()) return;

  kept_bonds_.assign(atoms.size(), 0);
  const auto keep = [&](AtomIndex a, AtomIndex b) {
    kept_bonds_[a] |= static_cast<std::uint8_t>(1U << atoms[a].slot_of(b));
  };
  const auto is_plain = [&](AtomIndex i) {
    return atoms[i].aromatic && !is_aromatic_carbonyl(atoms[i]);
  };
  for (std::size_t r = 0; r < rings.flat_count(); ++r) {
    if (!std::ranges::all_of(rings.flat(r), is_plain)) continue;
    for_each_bond(rings.flat(r), [&](AtomIndex a, AtomIndex b) {
      keep(a, b);
      keep(b, a);
    });
  }
  if (!pair_up(molecule, [this](AtomIndex i) { return kept_bonds_[i] == 0; })) return;

  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    atoms[i].aromatic = kept_bonds_[i] != 0;
    for (unsigned b = 0; b < atoms[i].degree; ++b) {
      Bond& bond = atoms[i].slots[b];
      if (bond.order != Order::aromatic || (kept_bonds_[i] & (1U << b)) != 0) continue;
      bond.order = bond.to == partner_[i] ? Order::two : Order::one;
    }
  }
}

/// Takes a free neighbour, or else one whose present partner can find another.
template <class Usable>
bool Kekulizer::find_partner(const Molecule& molecule, AtomIndex atom, Usable usable) {
  const auto is_usable = [&](const Bond& b) { return usable(atom, b) && on_path_[b.to] == 0; };
  const auto pair_with = [&](AtomIndex other) {
    partner_[atom] = other;
    partner_[other] = atom;
    return true;
  };
  const auto bonds = molecule.atoms[atom].bonds();
  for (const Bond& bond : bonds) {
    if (partner_[bond.to] == no_atom && is_usable(bond)) return pair_with(bond.to);
  }
  for (const Bond& bond : bonds) {
    const AtomIndex displaced = partner_[bond.to];
    if (!is_usable(bond) || displaced == bond.to || --steps_left_ <= 0) continue;
    on_path_[atom] = on_path_[bond.to] = 1;
    const bool found = find_partner(molecule, displaced, usable);
    on_path_[atom] = on_path_[bond.to] = 0;
    if (found) return pair_with(bond.to);
  }
  return false;
}

}  // namespace vapora
