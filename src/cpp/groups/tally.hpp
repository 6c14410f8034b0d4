// From a molecule's fragments to the number of times that each row of a table applies.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "groups/fragmenter.hpp"
#include "groups/table.hpp"

namespace vapora {

class Tally {
 public:
  struct Term {
    RowIndex row;
    int count;
    double weight;  ///< The count times the row's scale: what its values are multiplied by.
  };

  explicit Tally(const Table& table);

  /// The rows that apply, in table order, so that sums over them never depend on the spelling.
  std::span<const Term> count(const Perception& subject, const Fragmenter& fragmenter);

 private:
  /// What counting needs of a row. The rows themselves would crowd the first cache.
  struct CompactRow {
    std::uint32_t first_class;  ///< In classes_.
    std::uint32_t class_count;
    Scale scale;
    bool is_side, has_conditions;
  };

  void count_molecule(const Perception& subject);
  void count_totals_and_pairs();
  void add(RowIndex row, int count);
  [[nodiscard]] double weight_of(Scale scale, int count) const;
  [[nodiscard]] int builtin(Builtin name) const { return members_[static_cast<std::size_t>(name)]; }

  const Table* table_;
  std::vector<CompactRow> compact_rows_;
  std::vector<ClassIndex> classes_;
  std::vector<int> counts_;             ///< For each row.
  std::vector<std::uint64_t> present_;  ///< A bit for each row.
  std::vector<int> members_;            ///< For each class.
  std::vector<std::size_t> occupied_;   ///< The classes that have members.
  int partners_ = 0;
  std::vector<Term> terms_;
};

}  // namespace vapora
