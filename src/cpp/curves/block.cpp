#include "curves/block.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "curves/equations/all.hpp"
#include "simd/dispatch.hpp"

namespace vapora {
namespace {

bool is_shifted(const Shift& shift) { return shift.a != 0 || shift.b != 0 || shift.c != 0; }

}  // namespace

Block::Block(const CurveTable& table, std::vector<std::int64_t> members, Range* ranges,
             const Execution& execution)
    : members_(std::move(members)),
      size_(members_.empty() ? table.size() : members_.size()),
      shifted_(!table.shift.is_shared() || !table.melting.is_shared() ||
               table.melting[0].heat != 0 || is_shifted(table.shift[0])) {
  const std::string_view name = equation_names()[table.formulas[member(0)].equation].name;
  kernels_ = VAPORA_DISPATCH(kernels_for)(name);
  if (table.correction[member(0)].per_width != 0) corrections_.resize(size_);
  equations::All::with(name, [&]<class Equation>(Equation) {
    stride_ = slot::stride<Equation>;
    // Left unwritten here, so that the threads share the cost of touching new memory.
    rows_.reset(static_cast<double*>(::operator new(size_ * stride_ * sizeof(double), alignment)),
                Release());
    parallel_for(size_, points_per_call, execution, [&](std::size_t begin, std::size_t end) {
      fill_rows<Equation>(table, begin, end, ranges);
    });
  });
}

template <class Equation>
void Block::fill_rows(const CurveTable& table, std::size_t begin, std::size_t end, Range* ranges) {
  for (std::size_t c = begin; c < end; ++c) {
    const std::size_t m = member(c);
    typename Equation::template Coefficients<double> k{};
    std::copy_n(table.formulas[m].parameters, Equation::given, k.begin());
    if (!table.reason[m]) Equation::derive(k);
    Range range = Equation::range(k);
    range.high = table.t_max[m] < range.high ? table.t_max[m] : range.high;
    if (table.reason[m] || !std::ranges::all_of(k, [](double x) { return std::isfinite(x); })) {
      range.low = range.high = unknown;
    }

    double* row = rows_.get() + c * stride_;
    const Shift shift = table.shift[m];
    const Melting melting = table.melting[m];
    std::fill_n(row, slot::stride<Equation>, 0.0);
    std::ranges::copy(std::array{shift.a, shift.b, shift.c}, row + slot::shift);
    std::ranges::copy(std::array{melting.inverse_tm, melting.heat}, row + slot::melting);
    row[slot::may_turn] = is_shifted(shift) || !corrections_.empty() ? 1 : 0;
    row[slot::t_branch] = table.t_branch[m];
    row[slot::low] = range.low;
    row[slot::high] = range.high;
    std::ranges::copy(k, row + slot::coefficients);
    if (!corrections_.empty()) corrections_[c] = table.correction[m];
  }
  kernels_.find_ranges(rows_from(begin), rows_.get() + begin * stride_, end - begin);
  for (std::size_t c = begin; c < end; ++c) {
    const double* row = rows_.get() + c * stride_;
    ranges[member(c)] = {row[slot::low], row[slot::high]};
  }
}

std::size_t Block::pairs(Quantity quantity, Rows index, const double* x, double* out) const {
  const Pairs job{rows_from(0), size_, index.data(), x, out, index.size()};
  return quantity == Quantity::pressure ? kernels_.pressure(job) : kernels_.temperature(job);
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
