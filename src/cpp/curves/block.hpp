// The curves of one equation, laid out for the kernels.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "curves/reading_kernels.hpp"
#include "curves/table.hpp"
#include "parallel/parallel.hpp"

namespace vapora {

class Block {
 public:
  /// Curves that have a correction get a block of their own, which spares the others its cost.
  static std::size_t kind_of(const CurveTable& table, std::size_t row) {
    return 2 * std::size_t{table.formulas[row].equation} +
           (table.correction[row].per_width != 0 ? 1 : 0);
  }

  /// The members are rows of one kind; none stands for all. Their ranges are written, and are NaN
  /// for a curve that is refused, not finite, or nowhere rising.
  Block(const CurveTable& table, std::vector<std::int64_t> members, Range* ranges,
        const Execution& execution);

  /// The block's curve index[i] at x[i]. Returns how many inputs were out of range.
  std::size_t pairs(Quantity quantity, Rows index, const double* x, double* out) const;

  /// Fills its members' rows of `out`, which has a column for each temperature.
  std::size_t pressure_grid(std::span<const double> t, double* out,
                            const Execution& execution) const;

  /// `number` is the block's own, in the run's places.
  void trace(std::uint32_t number, bool with_slope, Run& run) const {
    (with_slope ? kernels_.trace_with_slope : kernels_.trace)(rows_from(0), number, run);
  }

 private:
  template <class Equation>
  void fill_rows(const CurveTable& table, std::size_t begin, std::size_t end, Range* ranges);
  [[nodiscard]] std::size_t member(std::size_t curve) const {
    return members_.empty() ? curve : static_cast<std::size_t>(members_[curve]);
  }
  [[nodiscard]] CurveRows rows_from(std::size_t first) const {
    const Correction* corrections = corrections_.empty() ? nullptr : corrections_.data();
    return CurveRows{rows_.get(), shifted_, corrections}.from(first, stride_);
  }

  static constexpr std::align_val_t alignment{slot::per_line * sizeof(double)};
  struct Release {
    void operator()(double* rows) const { ::operator delete(rows, alignment); }
  };

  Kernels kernels_;
  std::vector<std::int64_t> members_;
  std::vector<Correction> corrections_;
  std::size_t size_, stride_ = 0;
  bool shifted_;
  std::shared_ptr<double> rows_;  ///< Copies of the block share them.
};

inline constexpr std::size_t points_per_task = 1U << 15U;  // Enough work to be worth a thread.
inline constexpr std::size_t points_per_call = 1'024;      // Few enough to stay in the first cache.

}  // namespace vapora
