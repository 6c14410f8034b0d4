#include "groups/shortlist.hpp"

#include <utility>

#include "groups/matcher.hpp"

namespace vapora {

Shortlists::Entry Shortlists::add(const Perception& subject, AtomIndex atom) {
  if (2 * used_ >= entries_.size()) make_room();
  Entry entry{key_of(subject, atom), static_cast<std::uint32_t>(listed_.size()), 0, no_row};
  const auto& rules = table_->rules();
  for (std::size_t i = 0; i < rules.size() && entry.fallback == no_row; ++i) {
    const Rule& rule = rules[i];
    if (!might_pass(rule.local_part.atoms[0], subject, atom)) continue;
    if (!matches_at(rule.local_part, subject, atom)) continue;
    if (rule.is_group && rule.is_local && rule.takes_one_atom) {
      entry.fallback = rule.row;
    } else {
      listed_.push_back(static_cast<std::uint16_t>(i));
      ++entry.size;
    }
  }
  ++used_;
  return slot_for(entry.environment) = entry;
}

/// Doubles the capacity or, at the largest, starts afresh, which bounds the memory.
void Shortlists::make_room() {
  if (entries_.size() == largest_capacity) {
    *this = Shortlists(*table_);
    return;
  }
  for (const Entry& entry : std::exchange(entries_, std::vector<Entry>(2 * entries_.size()))) {
    if (entry.environment != 0) slot_for(entry.environment) = entry;
  }
}

}  // namespace vapora
