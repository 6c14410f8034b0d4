#include "network/inputs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <utility>

#include "chem/stereo.hpp"

namespace vapora {
namespace {

constexpr int most_fused_rings = 4;
constexpr std::uint64_t cis_bit = 1U << 3U, trans_bit = 1U << 4U;

/// None for a chain or a lone ring.
constexpr std::uint64_t fused_bit(int rings) {
  return (std::uint64_t{1} << static_cast<unsigned>(std::min(rings, most_fused_rings))) >> 2U;
}

/// Only a bond with one substituent on each end is cis or trans without a rule of priority.
void mark_double_bonds(const Perception& subject, std::span<AtomInputs> atoms) {
  const auto has = [&subject](char c) { return subject.text.find(c) != std::string_view::npos; };
  if (!has('/') && !has('\\')) return;
  const Molecule& molecule = *subject.molecule;
  for (const auto& bond : Stereo::read(subject.text, molecule).double_bonds) {
    const auto is_plain = [&](AtomIndex end) { return molecule.atoms[end].degree == 2; };
    if (!std::ranges::all_of(bond.ends, is_plain)) continue;
    for (const AtomIndex end : bond.ends) atoms[end].setting |= bond.cis ? cis_bit : trans_bit;
  }
}

}  // namespace

std::vector<std::string> atom_input_names() {
  std::vector<std::string> names(64);
  const auto name = [&names](const Field& field, int value) -> std::string& {
    return names[static_cast<std::size_t>(std::countr_zero(field.bit(value)))];
  };
  const auto count = [&name](const Field& field, const std::string& title, int least = 0) {
    for (int value = 0; value < field.width - 1; ++value) {
      name(field, value) = title + "=" + std::to_string(least + value);
    }
    name(field, field.width) = title + "=other";
  };
  for (int e = 0; e < fields::element.width; ++e) {
    name(fields::element, e).assign("element=").append(data(static_cast<Element>(e)).symbol);
  }
  name(fields::aromatic, 0) = "aromatic=no";
  name(fields::aromatic, 1) = "aromatic=yes";
  count(fields::hydrogens, "hydrogens");
  count(fields::degree, "degree");
  count(fields::connections, "connections");
  count(fields::charge, "charge", -1);
  count(fields::ring_size, "ring_size");
  count(fields::ring_bonds, "ring_bonds");
  names.insert(names.end(), {"fused_rings=2", "fused_rings=3", "fused_rings=other",
                             "double_bond=cis", "double_bond=trans"});
  return names;
}

std::vector<std::string> bond_input_names() {
  std::vector<std::string> names(Bond::kinds);
  for (const auto& [order, title] : {std::pair{Order::one, "single"},
                                     {Order::two, "double"},
                                     {Order::three, "triple"},
                                     {Order::aromatic, "aromatic"}}) {
    names[static_cast<std::size_t>(Bond{0, order, false}.kind())] = title;
    names[static_cast<std::size_t>(Bond{0, order, true}.kind())] = std::string(title) + " in ring";
  }
  return names;
}

std::vector<std::string> molecule_input_names() {
  return {"log_atoms", "symmetry", "unique_atoms", "ring_systems", "largest_system", "rotatable"};
}

MoleculeInputs InputReader::read(const Perception& subject, std::vector<AtomInputs>& atoms) {
  const Molecule& molecule = *subject.molecule;
  roots_.resize(molecule.size());
  systems_.assign(molecule.size(), {});
  unsigned rotatable = 0;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    const Atom& atom = molecule.atoms[i];
    const Bond up = atom.parent == no_atom ? Bond{} : atom.slots[0];
    roots_[i] = up.in_ring ? roots_[up.to] : i;
    ++systems_[roots_[i]].atoms;
    rotatable += unsigned{up.order == Order::one} & unsigned{!up.in_ring} &
                 unsigned{atom.degree > 1} & unsigned{molecule.atoms[up.to].degree > 1};
  }
  int systems = 0;
  int largest = 0;
  for (const auto& closure : molecule.closures) {
    RingSystem& system = systems_[roots_[closure[0]]];
    systems += system.rings++ == 0 ? 1 : 0;
    largest = std::max(largest, system.atoms);
  }

  const std::size_t first = atoms.size();
  atoms.resize(first + molecule.size());
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    atoms[first + i] = {subject.traits[i], fused_bit(systems_[roots_[i]].rings)};
  }
  mark_double_bonds(subject, std::span(atoms).subspan(first));

  const auto size = static_cast<float>(molecule.size());
  return {.log_atoms = std::log(size) - 2.3F,
          .ring_systems = std::sqrt(static_cast<float>(systems)) - 1,
          .largest_system = 2 * static_cast<float>(largest) / size,
          .rotatable = 2 * static_cast<float>(rotatable) / size};
}

}  // namespace vapora
