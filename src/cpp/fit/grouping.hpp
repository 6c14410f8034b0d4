// The points of each compound, from the compound of each point.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "parallel/parallel.hpp"

namespace vapora {

/// A compound's points mostly stand together, so it is their runs that get sorted.
class Grouping {
 public:
  Grouping(std::span<const std::int64_t> index, std::size_t compounds,
           const Execution& execution = {})
      : starts_(compounds + 2) {
    constexpr std::size_t slab = 1U << 16U;
    std::vector<std::vector<Run>> slabs(index.size() / slab + 1);
    parallel_for(index.size(), slab, execution, [&](std::size_t begin, std::size_t end) {
      slabs[begin / slab] = find_runs(index.first(end), begin, compounds);
    });

    // A counting sort, which keeps each compound's points in their order.
    for (const auto& runs : slabs) {
      for (const Run& run : runs) ++starts_[run.compound + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    runs_.resize(starts_.back());
    for (const auto& runs : slabs) {
      for (const Run& run : runs) runs_[starts_[run.compound + 1]++] = run.points;
    }
  }

  /// Calls `visit` with each of the compound's points.
  void for_each_member(std::size_t compound, auto visit) const {
    for (std::size_t k = starts_[compound]; k < starts_[compound + 1]; ++k) {
      for (std::size_t point = runs_[k].begin; point < runs_[k].end; ++point) visit(point);
    }
  }

 private:
  struct Stretch {
    std::size_t begin, end;
  };
  struct Run {
    std::size_t compound;
    Stretch points;
  };

  static std::vector<Run> find_runs(std::span<const std::int64_t> index, std::size_t point,
                                    std::size_t compounds) {
    std::vector<Run> runs;
    while (point < index.size()) {
      const std::size_t begin = point++;
      const std::int64_t compound = index[begin];
      if (compound < 0 || std::cmp_greater_equal(compound, compounds)) {
        throw std::out_of_range("an index is out of range");
      }
      while (point < index.size() && index[point] == compound) ++point;
      runs.push_back({static_cast<std::size_t>(compound), {begin, point}});
    }
    return runs;
  }

  std::vector<Stretch> runs_;        ///< In the order of the compounds.
  std::vector<std::size_t> starts_;  ///< Of each compound, in runs_.
};

}  // namespace vapora
