// The points of each compound, from the compound of each point.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

namespace vapora {

class Grouping {
 public:
  Grouping(std::span<const std::int64_t> index, std::size_t compounds) : starts_(compounds + 2) {
    std::size_t point = 0;
    for (std::size_t compound = 0; compound < compounds; ++compound) {
      while (point < index.size() && std::cmp_equal(index[point], compound)) ++point;
      starts_[compound + 1] = point;
    }
    if (point != index.size()) sort(index, compounds);
  }

  /// Calls `visit` with each of the compound's points.
  void for_each_member(std::size_t compound, auto visit) const {
    for (std::size_t k = starts_[compound]; k < starts_[compound + 1]; ++k) {
      visit(points_.empty() ? k : points_[k]);
    }
  }

 private:
  /// A counting sort, which keeps each compound's points in their order.
  void sort(std::span<const std::int64_t> index, std::size_t compounds) {
    std::ranges::fill(starts_, 0);
    for (const std::int64_t i : index) {
      if (i < 0 || std::cmp_greater_equal(i, compounds)) {
        throw std::out_of_range("an index is out of range");
      }
      ++starts_[static_cast<std::size_t>(i) + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    points_.resize(index.size());
    for (std::size_t point = 0; point < index.size(); ++point) {
      points_[starts_[static_cast<std::size_t>(index[point]) + 1]++] = point;
    }
  }

  std::vector<std::size_t> starts_;
  std::vector<std::size_t> points_;  ///< Empty if they came in order, as they mostly do.
};

}  // namespace vapora
