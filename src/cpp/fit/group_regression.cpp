#include "fit/group_regression.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <stdexcept>

namespace vapora {

GroupRegression::GroupRegression(std::span<const double> counts,
                                 std::span<const std::int64_t> unknowns, std::size_t columns,
                                 std::span<const std::int64_t> index, std::size_t compounds)
    : groups_(index, compounds), columns_(columns), points_(index.size()), entries_(compounds) {
  const std::size_t rows = unknowns.size() / columns;
  if (counts.size() != compounds * rows) throw std::invalid_argument("counts has the wrong size");
  for (const std::int64_t place : unknowns)
    unknowns_ = std::max<Eigen::Index>(unknowns_, place + 1);
  for (std::size_t c = 0; c < compounds; ++c) {
    for (std::size_t r = 0; r < rows; ++r) {
      const double count = counts[c * rows + r];
      for (std::size_t k = 0; k < columns && count != 0; ++k) {
        const std::int64_t place = unknowns[r * columns + k];
        if (place >= 0) entries_[c].push_back({place, static_cast<Eigen::Index>(k), count});
      }
    }
  }
}

/// A compound's points share its counts, so they are first boiled down to these weighted sums of
/// products: of each column of the basis with each other, and last with the target.
void GroupRegression::find_moments(const Points& points, std::size_t compound,
                                   Eigen::MatrixXd& moments) const {
  const Eigen::Index width = moments.rows();
  for (Eigen::Index k = 0; k < width; ++k) {
    for (Eigen::Index l = k; l <= width; ++l) {
      double sum = 0;
      groups_.for_each_member(compound, [&](std::size_t i) {
        sum += points.weights[i] * basis(points, i, k) *
               (l < width ? basis(points, i, l) : points.target[i]);
      });
      moments(k, l) = sum;
      if (l < width) moments(l, k) = sum;
    }
  }
}

Eigen::VectorXd GroupRegression::solve(const Points& points, Eigen::Ref<Eigen::MatrixXd> prior,
                                       std::span<double> fitted) const {
  if (points.basis.size() != points_ * columns_ || points.target.size() != points_ ||
      points.weights.size() != points_ || fitted.size() != points_ || prior.rows() != unknowns_ ||
      prior.cols() != unknowns_) {
    throw std::invalid_argument("the arrays of a regression do not fit together");
  }
  const auto width = static_cast<Eigen::Index>(columns_);

  Eigen::VectorXd right = Eigen::VectorXd::Zero(unknowns_);
  Eigen::MatrixXd moments(width, width + 1);
  for (std::size_t c = 0; c < entries_.size(); ++c) {
    find_moments(points, c, moments);
    for (const Entry& a : entries_[c]) {
      right(a.unknown) += a.count * moments(a.column, width);
      for (const Entry& b : entries_[c]) {
        prior(b.unknown, a.unknown) += a.count * b.count * moments(b.column, a.column);
      }
    }
  }

  const Eigen::LLT<Eigen::MatrixXd> cholesky(prior);
  if (cholesky.info() != Eigen::Success) throw std::domain_error("the regression is singular");
  Eigen::VectorXd solution = cholesky.solve(right);

  std::ranges::fill(fitted, 0.0);
  Eigen::VectorXd sums(width);
  for (std::size_t c = 0; c < entries_.size(); ++c) {
    sums.setZero();
    for (const Entry& entry : entries_[c])
      sums(entry.column) += entry.count * solution(entry.unknown);
    for (Eigen::Index k = 0; k < width; ++k) {
      groups_.for_each_member(c,
                              [&](std::size_t i) { fitted[i] += basis(points, i, k) * sums(k); });
    }
  }
  return solution;
}

}  // namespace vapora
