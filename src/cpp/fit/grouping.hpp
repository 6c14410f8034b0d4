// The points of each compound, from the compound of each point.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

namespace vapora {

/// A compound's points mostly stand together, so it is their runs that get sorted.
class Grouping {
 public:
  Grouping(std::span<const std::int64_t> index, std::size_t compounds) : starts_(compounds + 2) {
    for (std::size_t point = 0; point < index.size();) {
      const std::int64_t compound = index[point];
      if (compound < 0 || std::cmp_greater_equal(compound, compounds)) {
        throw std::out_of_range("an index is out of range");
      }
      ++starts_[static_cast<std::size_t>(compound) + 2];
      while (point < index.size() && index[point] == compound) ++point;
      bounds_.push_back(point);
    }
    // A counting sort, which keeps each compound's points in their order.
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    runs_.resize(bounds_.size() - 1);
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      runs_.at(starts_.at(static_cast<std::size_t>(index[bounds_[run]]) + 1)++) = run;
    }
  }

  /// Calls `visit` with each of the compound's points.
  void for_each_member(std::size_t compound, auto visit) const {
    for (std::size_t k = starts_[compound]; k < starts_[compound + 1]; ++k) {
      const std::size_t end = bounds_[runs_[k] + 1];
      for (std::size_t point = bounds_[runs_[k]]; point < end; ++point) visit(point);
    }
  }

 private:
  std::vector<std::size_t> bounds_{0};  ///< Between the runs, in the order of the points.
  std::vector<std::size_t> runs_;       ///< Their numbers, in the order of the compounds.
  std::vector<std::size_t> starts_;     ///< Of each compound, in runs_.
};

}  // namespace vapora
