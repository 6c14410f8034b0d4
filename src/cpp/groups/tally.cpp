#include "groups/tally.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <utility>

#include "chem/rings.hpp"

namespace vapora {
namespace {

constexpr std::uint64_t row_bit(std::size_t row) { return std::uint64_t{1} << (row % 64U); }

template <class Visit>
void for_each_row(std::size_t word, std::uint64_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) {
    visit(static_cast<RowIndex>(64 * word + static_cast<std::size_t>(std::countr_zero(bits))));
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
      classed_((table.rows().size() + 63) / 64),
      naming_(classed_.size() * table.classes().size()),
      first_naming_word_(classed_.size()),
      counts_(table.rows().size()),
      present_(classed_.size()),
      members_(table.classes().size()),
      occupied_(members_.size() + 1),
      terms_(counts_.size()) {
  for (const Row& row : table.rows()) {
    const std::size_t index = compact_rows_.size();
    compact_rows_.push_back({static_cast<std::uint32_t>(classes_.size()),
                             static_cast<std::uint32_t>(row.classes.size()), row.scale,
                             row.kind == RowKind::side, row.kind == RowKind::pair,
                             !row.conditions.empty()});
    classes_.insert(classes_.end(), row.classes.begin(), row.classes.end());
    if (row.kind == RowKind::total || row.kind == RowKind::pair) {
      first_naming_word_ = std::min(first_naming_word_, index / 64);
      Naming* naming = &naming_[index / 64 * members_.size()];
      naming[row.classes.front()].first |= row_bit(index);
      naming[row.classes.back()].last |= row_bit(index);
    } else if (!row.classes.empty()) {
      classed_[index / 64] |= row_bit(index);
    }
  }
}

std::span<const Tally::Term> Tally::count(const Perception& subject, const Fragmenter& fragmenter) {
  count_molecule(subject);
  for (const auto& fragment : fragmenter.fragments()) {
    const bool is_side = compact_rows_[fragment.row].is_side;
    add(fragment.row,
        is_side ? carbons_beside(*subject.molecule, fragmenter.atoms_of(fragment)) : 1);
  }
  count_members();
  count_totals_and_pairs();
  list_terms();
  for (const ClassIndex index : std::span(occupied_).first(occupied_count_)) members_[index] = 0;
  occupied_count_ = 0;
  return {terms_.data(), term_count_};
}

void Tally::count_molecule(const Perception& subject) {
  const Molecule& molecule = *subject.molecule;
  const auto set = [this](Builtin name, auto compute) {
    const auto index = static_cast<ClassIndex>(name);
    if (name == Builtin::atoms || table_->classes()[index].is_used) add_members(index, compute());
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

void Tally::count_members() {
  for (std::size_t word = 0; word < present_.size(); ++word) {
    for_each_row(word, present_[word] & classed_[word], [&](RowIndex row) {
      const CompactRow& compact = compact_rows_[row];
      for (const ClassIndex index :
           std::span(&classes_[compact.first_class], compact.class_count)) {
        add_members(index, counts_[row]);
      }
    });
  }
}

void Tally::count_totals_and_pairs() {
  const auto holds = [this](const Condition& condition) {
    const int value = members_[condition.subject];
    return value >= condition.least && value <= condition.most;
  };
  const auto occupied = std::span(occupied_).first(occupied_count_);
  partners_ = 0;
  for (const ClassIndex index : occupied) {
    partners_ += members_[index] * int{table_->classes()[index].forms_pairs};
  }
  for (std::size_t word = first_naming_word_; word < present_.size(); ++word) {
    Naming named;
    for (const ClassIndex index : occupied) {
      named.first |= naming_[word * members_.size() + index].first;
      named.last |= naming_[word * members_.size() + index].last;
    }
    for_each_row(word, named.first & named.last, [&](RowIndex row) {
      const CompactRow& compact = compact_rows_[row];
      const ClassIndex first = classes_[compact.first_class];
      const ClassIndex last = classes_[compact.first_class + compact.class_count - 1];
      const int size = members_[first];
      const int pairs = first == last ? size * (size - 1) / 2 : size * members_[last];
      const int count = compact.is_pair ? pairs : size;
      if (compact.has_conditions && !std::ranges::all_of(table_->rows()[row].conditions, holds))
        return;
      counts_[row] = count;
      present_[word] |= count != 0 ? row_bit(row) : 0;
    });
  }
}

/// It leaves the counts at zero for the next molecule.
void Tally::list_terms() {
  struct Weighting {
    double factor, offset, divisor;
  };
  const double atoms = builtin(Builtin::atoms);
  std::array<Weighting, scales> by_scale{};
  const auto of = [&by_scale](Scale scale) -> Weighting& {
    return by_scale[static_cast<std::size_t>(scale)];
  };
  of(Scale::one) = {1, 0, 1};
  of(Scale::once) = {0, 1, 1};
  of(Scale::atoms) = {atoms, 0, 1};
  of(Scale::per_atom) = {1, 0, atoms};
  of(Scale::per_partner) = {2, 0, atoms * (partners_ - 1)};

  term_count_ = 0;
  for (std::size_t word = 0; word < present_.size(); ++word) {
    for_each_row(word, std::exchange(present_[word], 0), [&](RowIndex row) {
      const int count = std::exchange(counts_[row], 0);
      const auto [factor, offset, divisor] = of(compact_rows_[row].scale);
      terms_[term_count_++] = {row, count, (factor * count + offset) / divisor};
    });
  }
}

inline void Tally::add(RowIndex row, int count) {
  counts_[row] += count;
  present_[row / 64U] |= row_bit(row);
}

inline void Tally::add_members(ClassIndex index, int count) {
  occupied_[occupied_count_] = index;
  occupied_count_ += unsigned{members_[index] == 0} & unsigned{count != 0};
  members_[index] += count;
}

}  // namespace vapora
