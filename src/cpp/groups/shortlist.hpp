// Which rules can start at an atom. Its nearest neighbours settle that for most rules, and real
// molecules share few such environments, so the answer is worked out once for each and kept.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "chem/hash_table.hpp"
#include "chem/traits.hpp"
#include "groups/table.hpp"

namespace vapora {

class Shortlists {
 public:
  struct Entry {
    std::uint32_t begin = 0;
    std::uint16_t size = 0;
    /// The one-atom group that is sure to match, if there is one. The listed rules are the
    /// corrections and the groups that outrank it.
    RowIndex fallback = no_row;
  };

  explicit Shortlists(const Table& table) : table_(&table) {}

  Entry find(const Perception& subject, AtomIndex atom) {
    const Entry* entry = entries_.find(subject.environments[atom]);
    return entry != nullptr ? *entry : add(subject, atom);
  }

  /// Starts to fetch what find() will need for each atom, so that the waits for memory overlap.
  void prefetch(const Perception& subject) const {
    for (const std::uint64_t environment : subject.environments) entries_.prefetch(environment);
  }

  /// Starts afresh if it has grown large. Earlier entries are then void.
  void bound_memory() {
    if (entries_.size() > most_entries) *this = Shortlists(*table_);
  }

  [[nodiscard]] std::span<const std::uint16_t> rules_of(const Entry& entry) const {
    return {listed_.data() + entry.begin, entry.size};
  }

 private:
  static constexpr std::size_t most_entries = 250'000;

  Entry add(const Perception& subject, AtomIndex atom);

  const Table* table_;
  HashTable<Entry> entries_;
  std::vector<std::uint16_t> listed_;
};

}  // namespace vapora
