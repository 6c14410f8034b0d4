#include "groups/tally.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <utility>

#include "chem/rings.hpp"

namespace vapora {
namespace {

template <class Visit>
void for_each_bit(std::span<const std::uint64_t> words, Visit visit) {
  for (std::size_t w = 0; w < words.size(); ++w) {
    for (std::uint64_t rest = words[w]; rest != 0; rest &= rest - 1) {
      visit(static_cast<RowIndex>(64 * w + static_cast<std::size_t>(std::countr_zero(rest))));
    }
  }
}

/// The carbons that can be reached from the first atom without passing the second.
int carbons_beside(const Molecule& molecule, std::span<const AtomIndex> pair) {
  std::bitset<limits::atoms> seen;
  seen[pair[0]] = seen[pair[1]] = true;
  std::array<AtomIndex, limits::atoms> stack;
  stack[0] = pair[0];
  int carbons = 0;
  for (std::size_t size = 1; size > 0;) {
    const Atom& atom = molecule.atoms[stack[--size]];
    if (atom.element == Element::C) ++carbons;
    for (const Bond& bond : atom.bonds()) {
      if (seen[bond.to]) continue;
      seen[bond.to] = true;
      stack[size++] = bond.to;
    }
  }
  return carbons;
}

int aromatic_rings_of(const Molecule& molecule) {
  return count_rings(molecule, [](const Bond& b) { return b.order == Order::aromatic; }).rings;
}

}  // namespace

Tally::Tally(const Table& table)
    : table_(&table),
      counts_(table.rows().size()),
      present_((table.rows().size() + 63) / 64),
      members_(table.classes().size()),
      occupied_(members_.size()) {
  for (const Row& row : table.rows()) {
    compact_rows_.push_back({static_cast<std::uint32_t>(classes_.size()),
                             static_cast<std::uint32_t>(row.classes.size()), row.scale,
                             row.kind == RowKind::side, !row.conditions.empty()});
    classes_.insert(classes_.end(), row.classes.begin(), row.classes.end());
  }
}

std::span<const Tally::Term> Tally::count(const Perception& subject, const Fragmenter& fragmenter) {
  std::ranges::fill(present_, 0);
  std::ranges::fill(members_, 0);
  count_molecule(subject);
  for (const auto& fragment : fragmenter.fragments()) {
    const bool is_side = compact_rows_[fragment.row].is_side;
    add(fragment.row,
        is_side ? carbons_beside(*subject.molecule, fragmenter.atoms_of(fragment)) : 1);
  }
  for_each_bit(present_, [&](RowIndex row) {
    const CompactRow& compact = compact_rows_[row];
    for (const ClassIndex index :
         std::span(classes_).subspan(compact.first_class, compact.class_count)) {
      members_[index] += counts_[row];
    }
  });
  count_totals_and_pairs();

  terms_.clear();
  for_each_bit(present_, [&](RowIndex row) {
    const int count = std::exchange(counts_[row], 0);
    terms_.push_back({row, count, weight_of(compact_rows_[row].scale, count)});
  });
  return terms_;
}

void Tally::count_molecule(const Perception& subject) {
  const Molecule& molecule = *subject.molecule;
  const auto set = [this](Builtin name, auto compute) {
    const auto index = static_cast<std::size_t>(name);
    if (name == Builtin::atoms || table_->classes()[index].is_used) members_[index] = compute();
  };
  set(Builtin::molecule, [] { return 1; });
  set(Builtin::atoms, [&] { return molecule.size(); });
  set(Builtin::carbons, [&] { return subject.carbons; });
  set(Builtin::skeleton, [&] { return subject.carbons + subject.silicons; });
  set(Builtin::hydrogens, [&] { return subject.hydrogens; });
  set(Builtin::rings, [&] { return static_cast<int>(molecule.closures.size()); });
  set(Builtin::aromatic_rings, [&] { return aromatic_rings_of(molecule); });
  set(Builtin::aliphatic_rings,
      [&] { return static_cast<int>(molecule.closures.size()) - aromatic_rings_of(molecule); });
  set(Builtin::ring_systems,
      [&] { return count_rings(molecule, [](const Bond& b) { return b.in_ring; }).systems; });
}

void Tally::count_totals_and_pairs() {
  const auto holds = [this](const Condition& condition) {
    const int value = members_[condition.subject];
    return value >= condition.least && value <= condition.most;
  };
  const auto add_if_allowed = [&](RowIndex row, int count) {
    if (!compact_rows_[row].has_conditions ||
        std::ranges::all_of(table_->rows()[row].conditions, holds)) {
      add(row, count);
    }
  };
  std::size_t occupied = 0;
  for (std::size_t index = 0; index < members_.size(); ++index) {
    occupied_[occupied] = index;
    occupied += members_[index] != 0 ? 1U : 0U;
  }
  partners_ = 0;
  for (const std::size_t index : std::span(occupied_).first(occupied)) {
    const int size = members_[index];
    const Table::Class& subject = table_->classes()[index];
    if (subject.forms_pairs) partners_ += size;
    for (const RowIndex row : subject.totals) add_if_allowed(row, size);
    for (const auto [row, partner] : subject.pairs) {
      const int count = partner == index ? size * (size - 1) / 2 : size * members_[partner];
      if (count != 0) add_if_allowed(row, count);
    }
  }
}

inline void Tally::add(RowIndex row, int count) {
  counts_[row] += count;
  present_[row / 64U] |= std::uint64_t{1} << (row % 64U);
}

inline double Tally::weight_of(Scale scale, int count) const {
  if (scale == Scale::one) return count;
  if (scale == Scale::once) return 1;
  const double atoms = builtin(Builtin::atoms);
  if (scale == Scale::atoms) return count * atoms;
  if (scale == Scale::per_atom) return count / atoms;
  return 2.0 * count / (atoms * (partners_ - 1));
}

}  // namespace vapora
