#include "curves/block.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <new>
#include <stdexcept>
#include <string>

#include "curves/equations/all.hpp"
#include "simd/dispatch.hpp"

namespace vapora {

Block::Block(const Definition& definition, const CurveTerms& terms, const Execution& execution)
    : kernels_(VAPORA_DISPATCH(kernels_for)(definition.equation)),
      members_(definition.members.begin(), definition.members.end()),
      size_(members_.empty() ? terms.is_void.size() : members_.size()),
      shifted_(!terms.shift.empty()) {
  if (kernels_.pressure == nullptr) {
    throw std::invalid_argument("there is no equation named " + std::string(definition.equation));
  }
  for (const std::int64_t member : members_) {
    const std::size_t curves = terms.is_void.size();
    if (member < 0 || std::cmp_greater_equal(member, curves)) refuse_index(member, curves);
  }
  equations::All::with(definition.equation, [&]<class Equation>(Equation) {
    if (definition.parameters.size() != size_ * Equation::given) {
      throw std::invalid_argument("a block's parameters do not fit its equation");
    }
    if (!terms.extras.empty()) extras_.resize(size_);
    stride_ = slot::stride<Equation>;
    // Left unwritten here, so that the threads share the cost of touching new memory.
    const std::size_t bytes = std::max<std::size_t>(size_, 1) * stride_ * sizeof(double);
    rows_.reset(
        static_cast<double*>(xsimd::aligned_malloc(bytes, slot::per_line * sizeof(double))));
    if (!rows_) throw std::bad_alloc();
    parallel_for(size_, points_per_call, execution, [&](std::size_t begin, std::size_t end) {
      fill_rows<Equation>(definition.parameters, terms, begin, end);
    });
  });
}

template <class Equation>
void Block::fill_rows(std::span<const double> parameters, const CurveTerms& terms,
                      std::size_t begin, std::size_t end) {
  for (std::size_t c = begin; c < end; ++c) {
    const std::size_t m = member(c);
    typename Equation::template Coefficients<double> k{};
    std::copy_n(&parameters[c * Equation::given], Equation::given, k.begin());
    if (!terms.is_void[m]) Equation::derive(k);
    Range range = Equation::range(k);
    range.high = std::fmin(range.high, terms.t_max[m]);
    if (terms.is_void[m] || !std::ranges::all_of(k, [](double x) { return std::isfinite(x); })) {
      range.low = range.high = std::numeric_limits<double>::quiet_NaN();
    }

    double* row = &rows_[c * stride_];
    std::fill_n(row, stride_, 0.0);
    row[slot::t_branch] = terms.t_branch[m];
    row[slot::low] = range.low;
    row[slot::high] = range.high;
    if (shifted_) std::copy_n(&terms.shift[3 * m], 3, row + slot::shift);
    if (!extras_.empty()) extras_[c] = terms.extras[m];
    const bool is_shifted =
        std::any_of(row + slot::shift, row + slot::shift + 3, [](double x) { return x != 0; });
    row[slot::may_turn] = is_shifted || (!extras_.empty() && extras_[c].per_width != 0) ? 1 : 0;
    std::ranges::copy(k, row + slot::coefficients);
  }
  kernels_.find_ranges(rows_from(begin), &rows_[begin * stride_], end - begin);
}

std::size_t Block::pairs(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                         double* out) const {
  const Pairs job{rows_from(0), size_, index.data(), x, out, index.size()};
  if (quantity == Quantity::pressure) return kernels_.pressure(job);
  return quantity == Quantity::enthalpy ? kernels_.enthalpy(job) : kernels_.temperature(job);
}

std::size_t Block::pressure_grid(std::span<const double> t, double* out,
                                 const Execution& execution) const {
  const std::size_t width = std::min(t.size(), Grid::most_temperatures);
  const std::size_t height = std::clamp<std::size_t>(size_, 1, 4 * points_per_task / width);
  const std::size_t across = (t.size() + width - 1) / width;
  const std::size_t tiles = across * ((size_ + height - 1) / height);
  const std::size_t tiles_per_task = std::max<std::size_t>(1, points_per_task / (width * height));

  std::atomic<std::size_t> outside = 0;
  parallel_for(tiles, tiles_per_task, execution, [&](std::size_t begin, std::size_t end) {
    for (std::size_t tile = begin; tile < end; ++tile) {
      const std::size_t top = tile / across * height;
      const std::size_t left = tile % across * width;
      outside += kernels_.pressure_grid({
          .rows = rows_from(top),
          .curves = std::min(height, size_ - top),
          .t = &t[left],
          .count = std::min(width, t.size() - left),
          .out = out + left + (members_.empty() ? top * t.size() : 0),
          .out_stride = t.size(),
          .out_rows = members_.empty() ? nullptr : &members_[top],
      });
    }
  });
  return outside;
}

}  // namespace vapora
