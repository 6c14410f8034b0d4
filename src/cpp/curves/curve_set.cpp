#include "curves/curve_set.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <stdexcept>
#include <string>

namespace vapora {

void refuse_index(std::int64_t index, std::size_t curves) {
  throw std::out_of_range("index " + std::to_string(index) + " is out of range for " +
                          std::to_string(curves) + " curves");
}

CurveSet::CurveSet(std::span<const Block::Definition> blocks, const CurveTerms& terms,
                   const Execution& execution)
    : size_(terms.is_void.size()) {
  if (terms.t_branch.size() != size_ || terms.t_max.size() != size_ ||
      (!terms.shift.empty() && terms.shift.size() != size_ * 3) ||
      (!terms.extras.empty() && terms.extras.size() != size_)) {
    throw std::invalid_argument("the arrays of a set of curves do not fit together");
  }
  for (const Block::Definition& block : blocks) blocks_.emplace_back(block, terms, execution);
  if (blocks.size() == 1 && blocks[0].members.empty()) return;

  constexpr std::uint32_t vacant = ~std::uint32_t{0};
  places_.assign(size_, {vacant, 0});
  std::size_t placed = 0;
  for (std::uint32_t b = 0; b < blocks_.size(); ++b) {
    for (std::uint32_t c = 0; c < blocks_[b].size(); ++c) places_[blocks_[b].member(c)] = {b, c};
    placed += blocks_[b].size();
  }
  if (blocks_.empty() || placed != size_ ||
      std::ranges::count(places_, vacant, &Place::block) != 0) {
    throw std::invalid_argument("each curve must belong to exactly one block");
  }
}

void CurveSet::list_ranges(Range* out) const {
  for (const Block& block : blocks_) {
    for (std::size_t c = 0; c < block.size(); ++c) {
      out[block.member(c)] = {block.slot_of(c, slot::low), block.slot_of(c, slot::high)};
    }
  }
}

std::size_t CurveSet::evaluate(Quantity quantity, std::span<const std::int64_t> index,
                               const double* x, double* out) const {
  if (places_.empty()) return blocks_[0].pairs(quantity, index, x, out);
  std::size_t outside = 0;
  for (std::size_t first = 0; first < index.size(); first += points_per_call) {
    const auto part = index.subspan(first, std::min(points_per_call, index.size() - first));
    outside += evaluate_mixed(quantity, part, x + first, out + first);
  }
  return outside;
}

/// Gathers each block's share of at most points_per_call pairs, and scatters its results.
std::size_t CurveSet::evaluate_mixed(Quantity quantity, std::span<const std::int64_t> index,
                                     const double* x, double* out) const {
  std::array<Place, points_per_call> places;
  for (std::size_t i = 0; i < index.size(); ++i) {
    const std::int64_t curve = index[i];
    if (curve < 0 || std::cmp_greater_equal(curve, size_)) refuse_index(curve, size_);
    places[i] = places_[static_cast<std::size_t>(curve)];
  }

  std::size_t outside = 0;
  std::array<std::int64_t, points_per_call> curves;
  std::array<std::size_t, points_per_call> origins;
  std::array<double, points_per_call> values;
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < index.size(); ++i) {
      origins[count] = i;
      curves[count] = places[i].curve;
      values[count] = x[i];
      count += places[i].block == b ? 1U : 0U;
    }
    outside += blocks_[b].pairs(quantity, {curves.data(), count}, values.data(), values.data());
    for (std::size_t i = 0; i < count; ++i) out[origins[i]] = values[i];
  }
  return outside;
}

double CurveSet::single(Quantity quantity, double x) const {
  constexpr std::int64_t first = 0;
  double result = 0;
  evaluate(quantity, {&first, 1}, &x, &result);
  return result;
}

std::size_t CurveSet::pairs(Quantity quantity, std::span<const std::int64_t> index, const double* x,
                            double* out, const Execution& execution) const {
  std::atomic<std::size_t> outside = 0;
  parallel_for(index.size(), points_per_task, execution, [&](std::size_t begin, std::size_t end) {
    outside += evaluate(quantity, index.subspan(begin, end - begin), x + begin, out + begin);
  });
  return outside;
}

std::size_t CurveSet::grid(Quantity quantity, std::span<const double> x, double* out,
                           const Execution& execution) const {
  std::atomic<std::size_t> outside = 0;
  if (quantity == Quantity::pressure && x.size() >= 16) {
    for (const Block& block : blocks_) outside += block.pressure_grid(x, out, execution);
    return outside;
  }

  // The cells of the grid, taken as pairs, fill the lanes however short its rows are.
  const std::size_t cells = size_ * x.size();
  parallel_for(cells, points_per_task, execution, [&](std::size_t begin, std::size_t end) {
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
      outside += evaluate(quantity, {index.data(), count}, inputs.data(), out + first);
    }
  });
  return outside;
}

}  // namespace vapora
