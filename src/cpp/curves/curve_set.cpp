#include "curves/curve_set.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <new>
#include <stdexcept>
#include <string>

#include "curves/equations/all.hpp"
#include "simd/dispatch.hpp"

namespace vapora {
namespace {

constexpr std::size_t points_per_block = 1U << 15U;  // Enough work to be worth a thread.
constexpr std::size_t points_per_call = 1'024;       // Few enough to stay in the first cache.

}  // namespace

void refuse_index(std::int64_t index, std::size_t curves) {
  throw std::out_of_range("index " + std::to_string(index) + " is out of range for " +
                          std::to_string(curves) + " curves");
}

CurveSet::CurveSet(std::string_view equation, const Definition& definition,
                   const Execution& execution)
    : kernels_(VAPORA_DISPATCH(kernels_for)(equation)),
      size_(definition.usual.size()),
      shifted_(!definition.shift.empty()) {
  if (kernels_.pressure == nullptr) {
    throw std::invalid_argument("there is no equation named " + std::string(equation));
  }
  equations::All::with(equation, [&]<class Equation>(Equation) {
    if (definition.parameters.size() != size_ * Equation::given ||
        definition.ceiling.size() != size_ || definition.is_void.size() != size_ ||
        (shifted_ && definition.shift.size() != size_ * 3)) {
      throw std::invalid_argument("the arrays of a set of curves do not fit together");
    }
    stride_ = slot::stride<Equation>;
    // Left unwritten here, so that the threads share the cost of touching new memory.
    const std::size_t bytes = std::max<std::size_t>(size_, 1) * stride_ * sizeof(double);
    rows_.reset(
        static_cast<double*>(xsimd::aligned_malloc(bytes, slot::per_line * sizeof(double))));
    if (!rows_) throw std::bad_alloc();
    parallel_for(size_, points_per_call, execution, [&](std::size_t begin, std::size_t end) {
      fill_rows<Equation>(definition, begin, end);
    });
  });
}

template <class Equation>
void CurveSet::fill_rows(const Definition& definition, std::size_t begin, std::size_t end) {
  for (std::size_t c = begin; c < end; ++c) {
    typename Equation::template Coefficients<double> k{};
    std::copy_n(&definition.parameters[c * Equation::given], Equation::given, k.begin());
    if (!definition.is_void[c]) Equation::derive(k);
    Range range = Equation::range(k);
    range.high = std::fmin(range.high, definition.ceiling[c]);
    if (definition.is_void[c] ||
        !std::ranges::all_of(k, [](double x) { return std::isfinite(x); })) {
      range.low = range.high = std::numeric_limits<double>::quiet_NaN();
    }

    double* row = &rows_[c * stride_];
    std::fill_n(row, stride_, 0.0);
    row[slot::usual] = definition.usual[c];
    row[slot::low] = range.low;
    row[slot::high] = range.high;
    if (shifted_) std::copy_n(&definition.shift[3 * c], 3, row + slot::shift);
    std::ranges::copy(k, row + slot::coefficients);
  }
  kernels_.find_ranges(&rows_[begin * stride_], shifted_, end - begin);
}

Kernels::OnPairs CurveSet::kernel_for(Quantity quantity) const {
  if (quantity == Quantity::pressure) return kernels_.pressure;
  return quantity == Quantity::enthalpy ? kernels_.enthalpy : kernels_.temperature;
}

double CurveSet::single(Quantity quantity, double x) const {
  constexpr std::int64_t first = 0;
  double result = 0;
  kernel_for(quantity)({rows_from(0), size_, &first, &x, &result, 1});
  return result;
}

std::size_t CurveSet::pairs(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                            double* out, const Execution& execution) const {
  std::atomic<std::size_t> outside = 0;
  parallel_for(index.size(), points_per_block, execution, [&](std::size_t begin, std::size_t end) {
    outside += kernel_for(quantity)(
        {rows_from(0), size_, &index[begin], x + begin, out + begin, end - begin});
  });
  return outside;
}

std::size_t CurveSet::grid(Quantity quantity, std::span<const double> x, double* out,
                           const Execution& execution) const {
  if (quantity == Quantity::pressure && x.size() >= 16)
    return wide_pressure_grid(x, out, execution);

  // The cells of the grid, taken as pairs, fill the lanes however short its rows are.
  std::atomic<std::size_t> outside = 0;
  const std::size_t cells = size_ * x.size();
  parallel_for(cells, points_per_block, execution, [&](std::size_t begin, std::size_t end) {
    std::array<std::int64_t, points_per_call> index;
    std::array<double, points_per_call> inputs;
    auto curve = static_cast<std::int64_t>(begin / x.size());
    std::size_t column = begin % x.size();
    for (std::size_t first = begin; first < end; first += points_per_call) {
      const std::size_t count = std::min(points_per_call, end - first);
      for (std::size_t i = 0; i < count; ++i) {
        index[i] = curve;
        inputs[i] = x[column];
        if (++column == x.size()) {
          column = 0;
          ++curve;
        }
      }
      outside += kernel_for(quantity)(
          {rows_from(0), size_, index.data(), inputs.data(), out + first, count});
    }
  });
  return outside;
}

std::size_t CurveSet::wide_pressure_grid(std::span<const double> t, double* out,
                                         const Execution& execution) const {
  const std::size_t width = std::min(t.size(), Kernels::grid_width);
  const std::size_t height = std::clamp<std::size_t>(size_, 1, 4 * points_per_block / width);
  const std::size_t across = (t.size() + width - 1) / width;
  const std::size_t tiles = across * ((size_ + height - 1) / height);
  const std::size_t tiles_per_block = std::max<std::size_t>(1, points_per_block / (width * height));

  std::atomic<std::size_t> outside = 0;
  parallel_for(tiles, tiles_per_block, execution, [&](std::size_t begin, std::size_t end) {
    for (std::size_t tile = begin; tile < end; ++tile) {
      const std::size_t top = tile / across * height;
      const std::size_t left = tile % across * width;
      outside += kernels_.pressure_grid(rows_from(top), std::min(height, size_ - top), &t[left],
                                        std::min(width, t.size() - left),
                                        out + top * t.size() + left, t.size());
    }
  });
  return outside;
}

}  // namespace vapora
