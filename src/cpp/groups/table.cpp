#include "groups/table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "groups/smarts.hpp"

namespace vapora {
namespace {

constexpr std::size_t most_rows = 4'096;

void check_shape(const Row& row) {
  const bool matched = row.kind != RowKind::total && row.kind != RowKind::pair;
  const std::size_t counted = row.kind == RowKind::pair ? 2 : 1;
  const char* fault = nullptr;
  if (matched && row.patterns.empty()) fault = "it needs a pattern";
  if (matched && !row.conditions.empty()) fault = "only a total or a pair can have a condition";
  if (matched && std::ranges::any_of(row.classes, [](auto c) { return c < builtin_classes; })) {
    fault = "it cannot add to a built-in class";
  }
  if (!matched && (row.classes.size() != counted || !row.patterns.empty())) {
    fault = "a total names one class, and a pair two";
  }
  if (row.scale == Scale::per_partner && row.kind != RowKind::pair) {
    fault = "only a pair can be divided among partners";
  }
  if (std::isnan(row.priority)) fault = "its priority is not a number";
  if (fault != nullptr) throw std::invalid_argument(row.name + ": " + fault);
}

}  // namespace

Table::Table(std::vector<Row> rows) : rows_(std::move(rows)) {
  if (rows_.size() > most_rows) throw std::invalid_argument("a table may have 4096 rows at most");
  for (const Row& row : rows_) check_shape(row);
  compile_rules();
  index_classes();
}

void Table::compile_rules() {
  ranks_.resize(rows_.size());
  std::vector<RowIndex> order(rows_.size());
  std::iota(order.begin(), order.end(), RowIndex{0});
  std::ranges::sort(order, {}, [this](RowIndex i) {
    return std::tuple(rows_[i].kind == RowKind::group, rows_[i].priority, i);
  });
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const Row& row = rows_[order[rank]];
    ranks_[order[rank]] = static_cast<std::uint16_t>(rank);
    for (const std::string& text : row.patterns) {
      if (rules_.size() == 2 * most_rows)
        throw std::invalid_argument("the table has too many patterns");
      try {
        const Pattern pattern = compile_smarts(text);
        if (row.kind == RowKind::side && pattern.taken_count() != 2) {
          throw std::invalid_argument("the pattern of a side must take two atoms");
        }
        const bool is_group = row.kind == RowKind::group;
        rules_.push_back({pattern.streamlined(!is_group), pattern.local_part(), order[rank],
                          static_cast<std::uint16_t>(rank), is_group, pattern.is_local(),
                          pattern.taken_count() == 1});
      } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(row.name + ": " + error.what());
      }
    }
  }
}

void Table::index_classes() {
  classes_.resize(builtin_classes);
  const auto use = [this](ClassIndex index) -> Class& {
    if (index >= classes_.size()) classes_.resize(index + 1U);
    classes_[index].is_used = true;
    return classes_[index];
  };
  for (const Row& row : rows_) {
    for (const ClassIndex index : row.classes) use(index).forms_pairs |= row.kind == RowKind::pair;
    for (const Condition& condition : row.conditions) use(condition.subject);
  }
}

}  // namespace vapora
