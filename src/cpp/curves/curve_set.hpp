// Curves of any equations, a block for each, and the threading of calls on them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "curves/block.hpp"
#include "curves/equation.hpp"

namespace vapora {

class CurveSet {
 public:
  /// Each curve must be a member of exactly one block.
  CurveSet(std::span<const Block::Definition> blocks, const CurveTerms& terms,
           const Execution& execution);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Writes a range for each curve.
  void list_ranges(Range* out) const;

  /// Curve index[i] at x[i]. Like `grid`, it returns how many inputs were out of range.
  std::size_t pairs(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                    double* out, const Execution& execution) const;

  /// Every curve at every x, a row of `out` for each curve.
  std::size_t grid(Quantity quantity, std::span<const double> x, double* out,
                   const Execution& execution) const;

  /// The first curve at one x, with none of the set-up of the others.
  [[nodiscard]] double single(Quantity quantity, double x) const;

 private:
  struct Place {
    std::uint32_t block, curve;
  };

  std::size_t evaluate(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                       double* out) const;
  std::size_t evaluate_mixed(Quantity quantity, std::span<const std::int64_t> index,
                             const double* x, double* out) const;

  std::size_t size_;
  std::vector<Block> blocks_;
  std::vector<Place> places_;  ///< Of each curve. Empty if one block has them all, in order.
};

}  // namespace vapora
