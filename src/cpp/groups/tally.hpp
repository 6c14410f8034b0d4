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
    bool is_side, is_pair, has_conditions;
  };

  /// A bit for each of 64 rows: the totals and pairs that name a class first, and last.
  struct Naming {
    std::uint64_t first = 0, last = 0;
  };

  void count_molecule(const Perception& subject);
  void count_members();
  void count_totals_and_pairs();
  void list_terms();
  void add(RowIndex row, int count);
  void add_members(ClassIndex index, int count);
  [[nodiscard]] int builtin(Builtin name) const { return members_[static_cast<std::size_t>(name)]; }

  const Table* table_;
  std::vector<CompactRow> compact_rows_;
  std::vector<ClassIndex> classes_;
  std::vector<std::uint64_t> classed_;  ///< A bit for each row that adds to a class.
  std::vector<Naming> naming_;          ///< For each 64 rows, and in that for each class.
  std::size_t first_naming_word_;
  std::vector<int> counts_;             ///< For each row.
  std::vector<std::uint64_t> present_;  ///< A bit for each row.
  std::vector<int> members_;            ///< For each class.
  std::vector<ClassIndex> occupied_;    ///< Starts with the classes that have members.
  std::size_t occupied_count_ = 0;
  int partners_ = 0;
  std::vector<Term> terms_;
  std::size_t term_count_ = 0;
};

}  // namespace vapora
