// Walks through pairs of a curve and an input, for the instruction set of the including file.
#pragma once

#include "curves/lanes.hpp"
#include "simd/prefetch.hpp"

namespace vapora::VAPORA_ISA {

/// A few batches, which go through one step of a kernel after another. In a single loop, the chain
/// of logarithm, equation and exponential is too long for the processor to overlap it with the
/// next.
class PairRun {
 public:
  static constexpr std::size_t batches = 4 * interleaved;

  explicit PairRun(const Pairs& pairs) : rest_(pairs) {}

  /// Moves on to the next pairs, or the first, and returns whether there are any.
  bool advance() {
    rest_.index += count_;
    rest_.x += count_;
    rest_.out += count_;
    rest_.count -= count_;
    count_ = rest_.count < capacity ? rest_.count : capacity;
    copy_index();
    return count_ > 0;
  }

  /// Calls `step` with each batch's number.
  void for_each_batch(auto step) const {
    for (std::size_t b = 0; has(b); ++b) step(b);
  }

  /// Calls `step` with the number of the first batch of each bundle, the last of which may be
  /// short.
  void for_each_bundle(auto step) const {
    for (std::size_t b = 0; has(b); b += interleaved) step(b);
  }

  [[nodiscard]] bool has(std::size_t b) const { return b * lanes < count_; }
  [[nodiscard]] const std::int64_t* index(std::size_t b) const { return index_ + b * lanes; }
  [[nodiscard]] Real input(std::size_t b) const { return load(rest_.x + b * lanes, size_of(b)); }

  void output(std::size_t b, const Real& value) const {
    store(value, rest_.out + b * lanes, size_of(b));
    look_ahead(b);
  }

  /// Asks for the line of the batch's curves that holds a slot, to arrive during the next step.
  template <class Equation>
  VAPORA_HINT void expect_slot(std::size_t b, std::size_t slot) const {
    for (std::size_t i = 0; i < lanes; ++i) {
      VAPORA_PREFETCH(row_of<Equation>(rest_.rows, index(b)[i]) + slot);
    }
  }

 private:
  static constexpr std::size_t capacity = batches * lanes;

  [[nodiscard]] std::size_t size_of(std::size_t b) const { return lanes_in(count_ - b * lanes); }

  /// Asks for the memory of a later run, which then arrives while this one is worked on.
  VAPORA_HINT void look_ahead(std::size_t b) const {
    const std::size_t later = b * lanes + 2 * capacity;
    if (later >= rest_.count) return;
    VAPORA_PREFETCH(rest_.index + later);
    VAPORA_PREFETCH(rest_.x + later);
    VAPORA_PREFETCH(rest_.out + later);
  }

  /// The copy is what gets checked and used, whatever another thread does to the original.
  void copy_index() {
    // The sign bit of either term marks a fault, and this form vectorises on every processor.
    std::uint64_t faults = 0;
    for (std::size_t k = 0; k < count_; ++k) {
      const auto i = static_cast<std::uint64_t>(index_[k] = rest_.index[k]);
      faults |= i | (rest_.curves - 1 - i);
    }
    for (std::size_t k = 0; faults >> 63U != 0 && k < count_; ++k) {
      const auto i = static_cast<std::uint64_t>(index_[k]);
      if (i >= rest_.curves) refuse_index(index_[k], rest_.curves);
    }
    for (std::size_t k = count_; k % lanes != 0; ++k) index_[k] = 0;
  }

  Pairs rest_;  ///< This run's pairs, and all after them.
  std::size_t count_ = 0;
  alignas(Real) std::int64_t index_[capacity];
};

}  // namespace vapora::VAPORA_ISA
