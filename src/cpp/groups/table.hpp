// A method's table of groups, corrections and interactions, compiled for counting.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "groups/pattern.hpp"

namespace vapora {

using RowIndex = std::uint16_t;
inline constexpr RowIndex no_row = 0xFFFF;

/// A class is a number that rows add their counts to. The first few count the molecule itself.
using ClassIndex = std::uint16_t;
enum class Builtin : std::uint8_t {
  molecule,
  atoms,
  carbons,
  hydrogens,
  rings,
  aromatic_rings,
  aliphatic_rings,
  ring_systems,
  skeleton,  ///< Carbon and silicon atoms.
};
inline constexpr ClassIndex builtin_classes = 9;

enum class RowKind : std::uint8_t {
  group,       ///< Takes its atoms, which no other group can then have.
  correction,  ///< Counts the distinct matches of its patterns, and takes nothing.
  side,        ///< For each match of two atoms, counts the carbons on the side of the first.
  total,       ///< Counts the members of a class.
  pair,        ///< Counts the unordered pairs between two classes.
};

/// What a count is multiplied by, with n heavy atoms and m members of classes that form pairs.
enum class Scale : std::uint8_t {
  one,
  once,         ///< Any count becomes 1.
  atoms,        ///< n
  per_atom,     ///< 1 / n
  per_partner,  ///< 2 / (n (m - 1))
};
inline constexpr std::size_t scales = 5;

struct Condition {
  ClassIndex subject;
  int least, most;
};

struct Row {
  std::string name;  ///< For messages.
  RowKind kind = RowKind::group;
  std::vector<std::string> patterns;
  double priority = 0;              ///< The lower number is matched first.
  std::vector<ClassIndex> classes;  ///< Those it adds to; for a total or pair, those it counts.
  Scale scale = Scale::one;
  std::vector<Condition> conditions;  ///< A total or a pair counts only if all of them hold.
};

/// One pattern of a group or correction.
struct Rule {
  Pattern pattern, local_part;
  RowIndex row;
  std::uint16_t rank;  ///< The row's place in the order of priority.
  bool is_group, is_local, takes_one_atom;
};

class Table {
 public:
  /// Throws std::invalid_argument, naming the row, if one is malformed.
  explicit Table(std::vector<Row> rows);

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// Corrections first, then groups in order of priority.
  [[nodiscard]] const std::vector<Rule>& rules() const { return rules_; }
  /// A row's place in the order of priority. That of no_row is the last.
  [[nodiscard]] std::uint16_t rank_of(RowIndex row) const {
    return row == no_row ? no_row : ranks_[row];
  }
  [[nodiscard]] bool has_groups() const { return !rules_.empty() && rules_.back().is_group; }

  struct Class {
    bool forms_pairs = false;
    bool is_used = false;
  };
  [[nodiscard]] const std::vector<Class>& classes() const { return classes_; }

 private:
  void compile_rules();
  void index_classes();

  std::vector<Row> rows_;
  std::vector<Rule> rules_;
  std::vector<std::uint16_t> ranks_;
  std::vector<Class> classes_;
};

}  // namespace vapora
