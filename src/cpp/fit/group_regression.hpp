// The inside of an inside-outside regression: the linear solve for a table's values.
//
// A point of compound c is fitted by the sum over columns k of basis[k] * sum[c][k], and
// sum[c][k] is the sum over the table's rows r of count[c][r] * value[r][k].
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "fit/grouping.hpp"

namespace vapora {

class GroupRegression {
 public:
  /// `counts` has a row for each compound and a column for each table row. `unknowns` has a row
  /// for each table row: for each column, the number of that value among the unknowns, or -1.
  GroupRegression(std::span<const double> counts, std::span<const std::int64_t> unknowns,
                  std::size_t columns, std::span<const std::int64_t> index, std::size_t compounds);

  struct Points {
    std::span<const double> basis;  ///< All points for the first column, then for the next.
    std::span<const double> target, weights;
  };

  /// Minimises the weighted squares of (fitted - target), plus x' prior x. It leaves the normal
  /// matrix in `prior`, and the fitted values in `fitted`.
  [[nodiscard]] Eigen::VectorXd solve(const Points& points, Eigen::Ref<Eigen::MatrixXd> prior,
                                      std::span<double> fitted) const;

 private:
  struct Entry {
    Eigen::Index unknown, column;
    double count;
  };

  [[nodiscard]] double basis(const Points& points, std::size_t point, Eigen::Index column) const {
    return points.basis[static_cast<std::size_t>(column) * points_ + point];
  }
  void find_moments(const Points& points, std::size_t compound, Eigen::MatrixXd& moments) const;

  Grouping groups_;
  std::size_t columns_, points_;
  Eigen::Index unknowns_ = 0;
  std::vector<std::vector<Entry>> entries_;  ///< For each compound.
};

}  // namespace vapora
