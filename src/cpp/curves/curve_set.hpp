// Curves of one equation, laid out for the kernels, and the threading of calls on them.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <xsimd/memory/xsimd_aligned_allocator.hpp>

#include "batch/parallel.hpp"
#include "curves/kernels.hpp"

namespace vapora {

enum class Quantity : std::uint8_t { pressure, enthalpy, temperature };

class CurveSet {
 public:
  /// Each span has a row for each curve. A curve that is void, or not finite, answers NaN.
  struct Definition {
    std::span<const double> parameters;
    std::span<const bool> is_void;
    std::span<const double> usual;    ///< A temperature on the wanted branch, or NaN.
    std::span<const double> ceiling;  ///< The highest temperature, or NaN for the equation's own.
    std::span<const double> shift;  ///< a, b and c of a + b / T + c ln T, added to ln P; or empty.
  };

  CurveSet(std::string_view equation, const Definition& definition, const Execution& execution);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double slot_of(std::size_t curve, std::size_t slot) const {
    return rows_[curve * stride_ + slot];
  }

  /// Curve index[i] at x[i]. Like `grid`, it returns how many inputs were out of range.
  std::size_t pairs(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                    double* out, const Execution& execution) const;

  /// Every curve at every x, a row of `out` for each curve.
  std::size_t grid(Quantity quantity, std::span<const double> x, double* out,
                   const Execution& execution) const;

  /// The first curve at one x, with none of the set-up of the others.
  [[nodiscard]] double single(Quantity quantity, double x) const;

 private:
  template <class Equation>
  void fill_rows(const Definition& definition, std::size_t begin, std::size_t end);
  std::size_t wide_pressure_grid(std::span<const double> t, double* out,
                                 const Execution& execution) const;
  [[nodiscard]] Kernels::OnPairs kernel_for(Quantity quantity) const;
  [[nodiscard]] CurveRows rows_from(std::size_t first) const {
    return {rows_.get() + first * stride_, shifted_};
  }

  Kernels kernels_;
  std::size_t size_, stride_ = 0;
  bool shifted_;
  std::unique_ptr<double[], void (*)(void*)> rows_{nullptr, xsimd::aligned_free};
};

}  // namespace vapora
