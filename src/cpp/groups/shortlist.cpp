#include "groups/shortlist.hpp"

#include "groups/matcher.hpp"

namespace vapora {

Shortlists::Entry Shortlists::add(const Perception& subject, AtomIndex atom) {
  Entry entry{static_cast<std::uint32_t>(listed_.size()), 0, no_row};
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
  entries_.insert(subject.environments[atom], entry);
  return entry;
}

}  // namespace vapora
