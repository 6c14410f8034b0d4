// A table whose keys are 64-bit hashes already. A search reads one cache line, where those of the
// standard library follow two pointers.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "simd/prefetch.hpp"

namespace vapora {

template <class Value>
class HashTable {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Null if it is not there.
  [[nodiscard]] const Value* find(std::uint64_t key) const {
    const Slot& slot = slots_[place_of(key | 1U)];
    return slot.key != 0 ? &slot.value : nullptr;
  }

  void prefetch(std::uint64_t key) const { VAPORA_PREFETCH(&slots_[home_of(key)]); }

  /// The key must be new.
  void insert(std::uint64_t key, Value value) {
    if (4 * ++size_ > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.key != 0) slots_[place_of(slot.key)] = slot;
      }
    }
    slots_[place_of(key | 1U)] = {key | 1U, value};
  }

 private:
  struct Slot {
    std::uint64_t key = 0;  ///< Odd, unless the slot is free.
    Value value{};
  };

  [[nodiscard]] std::size_t home_of(std::uint64_t key) const {
    return (key >> 32U) & (slots_.size() - 1);
  }

  [[nodiscard]] std::size_t place_of(std::uint64_t key) const {
    std::size_t i = home_of(key);
    while (slots_[i].key != key && slots_[i].key != 0) i = (i + 1) & (slots_.size() - 1);
    return i;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t size_ = 0;
};

}  // namespace vapora
