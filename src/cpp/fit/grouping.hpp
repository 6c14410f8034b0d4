// The points of each compound, from the compound of each point.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

namespace vapora {

class Grouping {
 public:
  /// A counting sort, which keeps each compound's points in their order.
  Grouping(std::span<const std::int64_t> index, std::size_t compounds)
      : starts_(compounds + 2), points_(index.size()) {
    for (const std::int64_t i : index) {
      if (i < 0 || std::cmp_greater_equal(i, compounds)) {
        throw std::out_of_range("an index is out of range");
      }
      ++starts_[static_cast<std::size_t>(i) + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::size_t point = 0; point < index.size(); ++point) {
      points_[starts_[static_cast<std::size_t>(index[point]) + 1]++] = point;
    }
  }

  [[nodiscard]] std::span<const std::size_t> members(std::size_t compound) const {
    return {points_.data() + starts_[compound], starts_[compound + 1] - starts_[compound]};
  }

 private:
  std::vector<std::size_t> starts_, points_;
};

}  // namespace vapora
