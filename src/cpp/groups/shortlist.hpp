// Which rules can start at an atom. Its nearest neighbours settle that for most rules, and real
// molecules share few such environments, so the answer is worked out once for each and kept.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "chem/traits.hpp"
#include "groups/table.hpp"
#include "simd/prefetch.hpp"

namespace vapora {

class Shortlists {
 public:
  struct Entry {
    std::uint64_t environment = 0;
    std::uint32_t begin = 0;
    std::uint16_t size = 0;
    /// The one-atom group that is sure to match, if there is one. The listed rules are the
    /// corrections and the groups that outrank it.
    RowIndex fallback = no_row;
  };

  explicit Shortlists(const Table& table) : table_(&table), entries_(smallest_capacity) {}

  Entry find(const Perception& subject, AtomIndex atom) {
    const Entry& entry = slot_for(key_of(subject, atom));
    return entry.environment != 0 ? entry : add(subject, atom);
  }

  /// Starts to fetch what find() will need for each atom, so that the waits for memory overlap.
  void prefetch(const Perception& subject) const {
    for (const std::uint64_t key : subject.environments) VAPORA_PREFETCH(&entries_[home_of(key)]);
  }

  [[nodiscard]] std::span<const std::uint16_t> rules_of(const Entry& entry) const {
    return {listed_.data() + entry.begin, entry.size};
  }

 private:
  static constexpr std::size_t smallest_capacity = 1U << 8U;
  static constexpr std::size_t largest_capacity = 1U << 20U;

  static std::uint64_t key_of(const Perception& subject, AtomIndex atom) {
    return subject.environments[atom] | 1U;  // Zero marks a free slot.
  }

  [[nodiscard]] std::size_t home_of(std::uint64_t key) const {
    return (key >> 32U) & (entries_.size() - 1);
  }

  Entry& slot_for(std::uint64_t key) {
    const std::size_t mask = entries_.size() - 1;
    std::size_t i = home_of(key);
    while (entries_[i].environment != key && entries_[i].environment != 0) i = (i + 1) & mask;
    return entries_[i];
  }

  Entry add(const Perception& subject, AtomIndex atom);
  void make_room();

  const Table* table_;
  std::vector<Entry> entries_;
  std::vector<std::uint16_t> listed_;
  std::size_t used_ = 0;
};

}  // namespace vapora
