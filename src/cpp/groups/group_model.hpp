// A table with its values: each column's output is the sum of weight times value over the rows.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "chem/model.hpp"
#include "groups/table.hpp"

namespace vapora {

class GroupModel : public Model {
 public:
  /// What to say of a molecule that a row applies to; empty for nothing.
  struct Note {
    std::string refusal, caution;
  };

  /// `values` has a row of `columns` numbers, and `notes` an entry, for each row of the table.
  /// `uncovered` opens the message about atoms that no group takes.
  GroupModel(std::shared_ptr<const Table> table, std::vector<double> values, std::size_t columns,
             std::vector<Note> notes, std::string uncovered);

  [[nodiscard]] std::size_t columns() const override { return columns_; }

 private:
  class Counter;
  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override;

  std::shared_ptr<const Table> table_;
  std::vector<double> values_;
  std::size_t columns_;
  std::vector<Note> notes_;
  std::vector<std::uint8_t> has_note_;  ///< The notes themselves would crowd the first cache.
  std::string uncovered_;
};

}  // namespace vapora
