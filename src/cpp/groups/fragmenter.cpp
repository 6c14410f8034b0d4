#include "groups/fragmenter.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "groups/matcher.hpp"

namespace vapora {
namespace {

constexpr std::uint16_t last_rank = 0xFFFF;

}  // namespace

bool Fragmenter::fragment(const Perception& subject) {
  const AtomIndex size = subject.molecule->size();
  const bool first_use = members_.empty();
  members_.resize(limits::atoms);
  if (first_use) std::iota(members_.begin(), members_.end(), AtomIndex{0});
  fragments_.clear();
  matches_.clear();
  claims_.resize(size);

  for (AtomIndex atom = 0; atom < size; ++atom) collect(subject, atom);
  if (!matches_.empty()) settle_matches(subject);
  if (!table_->has_groups()) return true;

  for (AtomIndex atom = 0; atom < size; ++atom) {
    const Claim& claim = claims_[atom];
    if (claim.taken) continue;
    if (claim.row == no_row) return false;
    fragments_.push_back({claim.row, 1, atom});
  }
  return true;
}

inline void Fragmenter::collect(const Perception& subject, AtomIndex atom) {
  const auto& rules = table_->rules();
  const Shortlists::Entry entry = shortlists_.find(subject, atom);
  std::uint16_t winner = entry.fallback;
  RowIndex last_counted = no_row;
  for (const std::uint16_t index : shortlists_.rules_of(entry)) {
    const Rule& rule = rules[index];
    if (!rule.takes_one_atom) {
      collect_matches(rule, subject, atom);
    } else if (rule.row != last_counted &&
               (rule.is_local || matches_at(rule.pattern, subject, atom))) {
      if (rule.is_group) {
        winner = index;
        break;
      }
      fragments_.push_back({rule.row, 1, atom});
      last_counted = rule.row;
    }
  }
  claims_[atom] = winner == Shortlists::no_rule
                      ? Claim{last_rank, no_row, false}
                      : Claim{rules[winner].rank, rules[winner].row, false};
}

void Fragmenter::collect_matches(const Rule& rule, const Perception& subject, AtomIndex atom) {
  find_matches(rule.pattern, subject, atom, [&](std::span<const AtomIndex> image) {
    const std::size_t begin = members_.size();
    for (std::size_t i = 0; i < image.size(); ++i) {
      if (rule.pattern.atoms[i].taken) members_.push_back(image[i]);
    }
    const Fragment fragment{rule.row, static_cast<std::uint16_t>(members_.size() - begin),
                            static_cast<std::uint32_t>(begin)};
    const std::uint64_t key = hash_of_set(atoms_of(fragment));
    if (!matches_.empty() && matches_.back().key == key && matches_.back().rank == rule.rank) {
      members_.resize(begin);
    } else {
      matches_.push_back({fragment, rule.rank, rule.is_group, 0, key});
    }
    return false;
  });
}

void Fragmenter::settle_matches(const Perception& subject) {
  const auto identity = [](const Match& match) { return std::pair(match.rank, match.key); };
  std::ranges::sort(matches_, {}, identity);
  matches_.erase(std::ranges::unique(matches_, {}, identity).begin(), matches_.end());

  for (auto first = matches_.begin(); first != matches_.end();) {
    const auto differs = [rank = first->rank](const Match& match) { return match.rank != rank; };
    const auto last = std::find_if(first, matches_.end(), differs);
    if (first->is_group) {
      settle_rivals(keep_available({first, last}), subject);
    } else {
      for (; first != last; ++first) fragments_.push_back(first->fragment);
    }
    first = last;
  }
}

/// Where matches of one group overlap, as in a triene or an imide, the choice must not depend on
/// the spelling. Those with the fewest rivals go first, which fits the most in; the atoms' colours
/// decide among them; and what the colours cannot tell apart is symmetric, so either will do.
void Fragmenter::settle_rivals(std::span<Match> rivals, const Perception& subject) {
  const auto precedence = [](const Match& match) { return std::pair(match.overlaps, match.key); };
  bool colored = false;
  while (rivals.size() > 1 && count_overlaps(rivals)) {
    if (!std::exchange(colored, true)) coloring_.reset(subject.hashes);
    do {
      for (Match& match : rivals) match.key = coloring_.of(atoms_of(match.fragment));
      std::ranges::partial_sort(rivals, rivals.begin() + 2, {}, precedence);
    } while (rivals[0].overlaps != 0 && precedence(rivals[0]) == precedence(rivals[1]) &&
             coloring_.refine(*subject.molecule));
    accept(rivals[0]);
    coloring_.single_out(atoms_of(rivals[0].fragment));
    rivals = keep_available(rivals);
  }
  for (const Match& match : rivals) accept(match);
}

/// Returns whether any two of the matches share an atom.
bool Fragmenter::count_overlaps(std::span<Match> rivals) {
  demand_.assign(claims_.size(), 0);
  for (const Match& match : rivals) {
    for (const AtomIndex atom : atoms_of(match.fragment)) ++demand_[atom];
  }
  bool any = false;
  for (Match& match : rivals) {
    match.overlaps = 0;
    for (const AtomIndex atom : atoms_of(match.fragment)) match.overlaps += demand_[atom] - 1;
    any |= match.overlaps != 0;
  }
  return any;
}

std::span<Fragmenter::Match> Fragmenter::keep_available(std::span<Match> matches) const {
  const auto lost =
      std::ranges::remove_if(matches, [this](const Match& m) { return !is_available(m); });
  return matches.first(matches.size() - lost.size());
}

bool Fragmenter::is_available(const Match& match) const {
  return std::ranges::none_of(atoms_of(match.fragment), [&](AtomIndex atom) {
    return claims_[atom].taken || claims_[atom].rank < match.rank;
  });
}

void Fragmenter::accept(const Match& match) {
  for (const AtomIndex atom : atoms_of(match.fragment)) claims_[atom].taken = true;
  fragments_.push_back(match.fragment);
}

std::string Fragmenter::describe_uncovered(const Molecule& molecule) const {
  constexpr int most_named = 3;
  std::string text;
  int count = 0;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    if (claims_[i].taken || claims_[i].row != no_row || ++count > most_named) continue;
    if (count > 1) text += ", ";
    text += molecule.atoms[i].name();
  }
  if (count > most_named) text += " and " + std::to_string(count - most_named) + " more";
  return text;
}

}  // namespace vapora
