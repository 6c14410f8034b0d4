#include "groups/matcher.hpp"

namespace vapora {

bool matches_at(const Pattern& pattern, const Perception& subject, AtomIndex first) {
  return find_matches(pattern, subject, first, [](std::span<const AtomIndex>) { return true; });
}

bool passes_alternatives(const QueryAtom& query, const Perception& subject, AtomIndex atom) {
  const auto found = [&](const Pattern& pattern) { return matches_at(pattern, subject, atom); };
  return std::ranges::any_of(query.alternatives, [&](const Alternative& alternative) {
    return (subject.traits[atom] & ~alternative.allowed) == 0 &&
           std::ranges::all_of(alternative.required, found) &&
           std::ranges::none_of(alternative.forbidden, found);
  });
}

}  // namespace vapora
