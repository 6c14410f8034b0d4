#include "groups/fragmenter.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "groups/matcher.hpp"

namespace vapora {

Fragmenter::Fragmenter(const Table& table)
    : table_(&table),
      shortlists_(table),
      claims_(limits::atoms),
      pending_(limits::atoms),
      members_(limits::atoms) {
  std::iota(members_.begin(), members_.end(), AtomIndex{0});
}

bool Fragmenter::fragment(const Perception& subject) {
  const AtomIndex size = subject.molecule->size();
  shortlists_.bound_memory();
  members_.resize(limits::atoms);
  fragments_.clear();
  matches_.clear();

  // Which atoms need a search, or were taken, is not foreseeable: these loops avoid a branch on it.
  std::size_t count = 0;
  for (AtomIndex atom = 0; atom < size; ++atom) {
    const Shortlists::Entry entry = shortlists_.find(subject, atom);
    claims_[atom] = {entry.fallback, false};
    pending_[count] = {atom, entry};
    count += entry.size != 0 ? 1 : 0;
  }
  for (const Pending& pending : std::span(pending_).first(count)) collect(subject, pending);
  if (!matches_.empty()) settle_matches(subject);
  if (!table_->has_groups()) return true;

  count = fragments_.size();
  fragments_.resize(count + size);
  unsigned left_over = 0;
  for (AtomIndex atom = 0; atom < size; ++atom) {
    const Claim claim = claims_[atom];
    fragments_[count] = {claim.row, 1, atom};
    count += claim.taken ? 0 : 1;
    left_over += (claim.taken ? 0 : claim.row) == no_row ? 1U : 0U;
  }
  fragments_.resize(count);
  return left_over == 0;
}

inline void Fragmenter::collect(const Perception& subject, const Pending& pending) {
  const AtomIndex atom = pending.atom;
  RowIndex last_counted = no_row;
  LoneRing ring(subject, atom);
  for (const std::uint16_t index : shortlists_.rules_of(pending.entry)) {
    const Rule& rule = table_->rules()[index];
    const bool is_walked = rule.pattern.is_plain_ring && ring.exists();
    if (!rule.takes_one_atom) {
      if (!is_walked || !rule.pattern.lowest_first) {
        collect_matches(rule, subject, atom);
      } else if (ring.is_lowest_start(rule.pattern) && ring.matches(rule.pattern)) {
        keep_match(rule, ring.atoms());
      }
    } else if (rule.row != last_counted &&
               (rule.is_local || (is_walked ? ring.matches(rule.pattern)
                                            : matches_at(rule.pattern, subject, atom)))) {
      if (rule.is_group) {
        claims_[atom].row = rule.row;
        return;
      }
      fragments_.push_back({rule.row, 1, atom});
      last_counted = rule.row;
    }
  }
}

void Fragmenter::collect_matches(const Rule& rule, const Perception& subject, AtomIndex atom) {
  find_matches(rule.pattern, subject, atom, [&](std::span<const AtomIndex> image) {
    keep_match(rule, image);
    return false;
  });
}

inline void Fragmenter::keep_match(const Rule& rule, std::span<const AtomIndex> image) {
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
}

void Fragmenter::settle_matches(const Perception& subject) {
  const auto identity = [](const Match& match) { return std::pair(match.rank, match.key); };
  std::ranges::sort(matches_, {}, identity);
  const auto same = [&](const Match& a, const Match& b) { return identity(a) == identity(b); };
  // NOLINTNEXTLINE(modernize-use-ranges): before version 16, Clang fails on libstdc++'s subrange.
  matches_.erase(std::unique(matches_.begin(), matches_.end(), same), matches_.end());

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
  while (rivals.size() > 1 && count_overlaps(rivals, subject.molecule->size())) {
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
bool Fragmenter::count_overlaps(std::span<Match> rivals, std::size_t atoms) {
  demand_.assign(atoms, 0);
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
  std::size_t kept = 0;
  for (const Match& match : matches) {
    if (is_available(match)) matches[kept++] = match;
  }
  return matches.first(kept);
}

bool Fragmenter::is_available(const Match& match) const {
  return std::ranges::none_of(atoms_of(match.fragment), [&](AtomIndex atom) {
    return claims_[atom].taken || table_->rank_of(claims_[atom].row) < match.rank;
  });
}

void Fragmenter::accept(const Match& match) {
  for (const AtomIndex atom : atoms_of(match.fragment)) claims_[atom].taken = true;
  fragments_.push_back(match.fragment);
}

void Fragmenter::describe_uncovered(const Molecule& molecule, std::string& text) const {
  constexpr int most_named = 3;
  int count = 0;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    if (claims_[i].taken || claims_[i].row != no_row || ++count > most_named) continue;
    if (count > 1) text += ", ";
    text += molecule.atoms[i].name();
  }
  if (count > most_named) text += " and " + std::to_string(count - most_named) + " more";
}

}  // namespace vapora
