// The curves of one equation, laid out for the kernels.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>
#include <xsimd/memory/xsimd_aligned_allocator.hpp>

#include "curves/kernels.hpp"
#include "parallel/parallel.hpp"

namespace vapora {

enum class Quantity : std::uint8_t { pressure, enthalpy, temperature };

/// What a curve has whatever its equation. Each span has a row for each curve of the whole set.
struct CurveTerms {
  std::span<const bool> is_void;     ///< A curve that is void, or not finite, answers NaN.
  std::span<const double> t_branch;  ///< A temperature on the wanted branch, or NaN.
  std::span<const double> t_max;     ///< The highest temperature, or NaN for the equation's own.
  std::span<const double> shift;     ///< a, b and c of a + b / T + c ln T, added to ln P; or empty.
  std::span<const Extras> extras;    ///< Or empty.
};

class Block {
 public:
  struct Definition {
    std::string_view equation;
    std::span<const double> parameters;     ///< A row for each of the block's curves.
    std::span<const std::int64_t> members;  ///< Their places in the set; empty for all, in order.
  };

  Block(const Definition& definition, const CurveTerms& terms, const Execution& execution);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t member(std::size_t curve) const {
    return members_.empty() ? curve : static_cast<std::size_t>(members_[curve]);
  }
  [[nodiscard]] double slot_of(std::size_t curve, std::size_t slot) const {
    return rows_[curve * stride_ + slot];
  }

  /// The block's curve index[i] at x[i]. Returns how many inputs were out of range.
  std::size_t pairs(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                    double* out) const;

  /// Fills its members' rows of `out`, which has a column for each temperature.
  std::size_t pressure_grid(std::span<const double> t, double* out,
                            const Execution& execution) const;

 private:
  template <class Equation>
  void fill_rows(std::span<const double> parameters, const CurveTerms& terms, std::size_t begin,
                 std::size_t end);
  [[nodiscard]] CurveRows rows_from(std::size_t first) const {
    return CurveRows{rows_.get(), shifted_, extras_.empty() ? nullptr : extras_.data()}.from(
        first, stride_);
  }

  Kernels kernels_;
  std::vector<std::int64_t> members_;
  std::vector<Extras> extras_;
  std::size_t size_, stride_ = 0;
  bool shifted_;
  std::unique_ptr<double[], void (*)(void*)> rows_{nullptr, xsimd::aligned_free};
};

inline constexpr std::size_t points_per_task = 1U << 15U;  // Enough work to be worth a thread.
inline constexpr std::size_t points_per_call = 1'024;      // Few enough to stay in the first cache.

}  // namespace vapora
