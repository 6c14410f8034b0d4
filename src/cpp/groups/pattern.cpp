#include "groups/pattern.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace vapora {
namespace {

bool tests_traits_only(const Alternative& alternative) {
  return alternative.required.empty() && alternative.forbidden.empty();
}

bool looks_nearby(const Alternative& alternative) {
  return std::ranges::all_of(alternative.required, &Pattern::is_local) &&
         std::ranges::all_of(alternative.forbidden, &Pattern::is_local);
}

bool ask_alike(const QueryAtom& a, const QueryAtom& b) {
  return a.simple && b.simple && a.possible == b.possible && a.taken == b.taken;
}

/// Whether the atoms form one ring, with one kind of bond, and all but the first are simple.
bool is_one_ring(const std::vector<QueryAtom>& atoms) {
  const std::size_t size = atoms.size();
  const auto& closures = atoms.back().closures;
  if (closures.size() != 1 || closures[0].to != 0) return false;
  for (std::size_t i = 1; i < size; ++i) {
    const QueryAtom& atom = atoms[i];
    if (atom.parent.to != i - 1 || atom.parent.kinds != closures[0].kinds ||
        (i + 1 < size && !atom.closures.empty()) || !atom.simple) {
      return false;
    }
  }
  return true;
}

/// Whether they form one ring that reads the same backwards.
bool is_mirrored_ring(const std::vector<QueryAtom>& atoms) {
  return is_one_ring(atoms) &&
         std::equal(atoms.begin() + 1, atoms.end(), atoms.rbegin(), ask_alike);
}

/// Whether a match of a mirrored ring can be turned to start at any atom that passes as the first.
bool can_turn(const std::vector<QueryAtom>& ring) {
  const auto like_second = [&](const QueryAtom& atom) { return ask_alike(atom, ring[1]); };
  return ring[0].simple && ring[0].taken && ring[1].taken &&
         (ring[0].possible & ~ring[1].possible) == 0 &&
         std::all_of(ring.begin() + 1, ring.end(), like_second);
}

/// Marks the neighbouring ends that ask the same, as the fluorines of C(F)(F)F do.
void mark_twins(std::vector<QueryAtom>& atoms) {
  std::vector<bool> is_plain_end(atoms.size());
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    is_plain_end[i] = atoms[i].simple && atoms[i].closures.empty();
    is_plain_end[atoms[i].parent.to] = false;
    for (const QueryBond& closure : atoms[i].closures) is_plain_end[closure.to] = false;
  }
  const auto demands = [](const QueryAtom& atom) {
    return std::tuple(atom.parent.to, atom.parent.kinds, atom.possible, atom.taken);
  };
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    atoms[i].twin =
        is_plain_end[i] && is_plain_end[i - 1] && demands(atoms[i]) == demands(atoms[i - 1]);
  }
}

/// An atom on a cycle of the pattern has a smallest ring of that size at most.
void bound_ring_sizes(std::vector<QueryAtom>& atoms) {
  for (std::size_t last = 1; last < atoms.size(); ++last) {
    for (const QueryBond& closure : atoms[last].closures) {
      std::vector<std::size_t> cycle;
      std::size_t a = last;
      for (std::size_t b = closure.to; a != b;) {
        std::size_t& later = a > b ? a : b;
        cycle.push_back(std::exchange(later, atoms[later].parent.to));
      }
      cycle.push_back(a);
      Traits sizes = ~fields::ring_size.all();
      for (int size = 3; std::cmp_less_equal(size, cycle.size()); ++size) {
        sizes |= fields::ring_size.bit(size);
      }
      for (const std::size_t member : cycle) {
        for (Alternative& alternative : atoms[member].alternatives) alternative.allowed &= sizes;
      }
    }
  }
}

}  // namespace

void QueryAtom::summarize() {
  possible = 0;
  for (const Alternative& alternative : alternatives) possible |= alternative.allowed;
  simple = alternatives.size() == 1 && tests_traits_only(alternatives[0]);
}

std::size_t Pattern::taken_count() const {
  return static_cast<std::size_t>(std::ranges::count(atoms, true, &QueryAtom::taken));
}

void Pattern::tighten() {
  constexpr unsigned double_or_triple = 0b0011'1100;
  std::vector<int> degrees(atoms.size());
  std::vector<bool> unsaturated(atoms.size());
  const auto note = [&](std::size_t atom, const QueryBond& bond) {
    for (const std::size_t end : {atom, bond.to}) {
      ++degrees[end];
      if ((bond.kinds & ~double_or_triple) == 0) unsaturated[end] = true;
    }
  };
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    note(i, atoms[i].parent);
    for (const QueryBond& closure : atoms[i].closures) note(i, closure);
  }
  bound_ring_sizes(atoms);
  const Traits carbon = fields::element.bit(static_cast<int>(Element::C));
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    for (Alternative& alternative : atoms[i].alternatives) {
      Traits& allowed = alternative.allowed;
      for (Pattern& pattern : alternative.forbidden) pattern.tighten();
      for (Pattern& pattern : alternative.required) {
        pattern.tighten();
        allowed &= pattern.atoms[0].possible;
      }
      for (int degree = 0; degree < degrees[i]; ++degree) allowed &= ~fields::degree.bit(degree);
      if (unsaturated[i] && (allowed & fields::element.all()) == carbon) {
        allowed &= ~fields::connections.bit(4);
      }
    }
    atoms[i].summarize();
  }
  mark_twins(atoms);
}

bool Pattern::is_local() const {
  const auto is_plain_neighbor = [](const QueryAtom& atom) {
    return atom.parent.to == 0 && atom.closures.empty() &&
           std::ranges::all_of(atom.alternatives, tests_traits_only);
  };
  return std::ranges::all_of(atoms[0].alternatives, looks_nearby) &&
         std::all_of(atoms.begin() + 1, atoms.end(), is_plain_neighbor);
}

Pattern Pattern::local_part() const {
  Pattern local{{atoms[0]}};
  for (Alternative& alternative : local.atoms[0].alternatives) {
    for (Pattern& pattern : alternative.required) pattern = pattern.local_part();
    std::erase_if(alternative.forbidden, [](const Pattern& p) { return !p.is_local(); });
  }
  const auto add_neighbor = [&local](QueryAtom atom, QueryBond bond) {
    atom.parent = bond;
    atom.closures.clear();
    for (Alternative& alternative : atom.alternatives) alternative = {alternative.allowed, {}, {}};
    local.atoms.push_back(std::move(atom));
  };
  for (std::size_t i = 1; i < atoms.size(); ++i) {
    if (atoms[i].parent.to == 0) add_neighbor(atoms[i], atoms[i].parent);
    for (const QueryBond& closure : atoms[i].closures) {
      if (closure.to == 0) add_neighbor(atoms[i], closure);
    }
  }
  for (QueryAtom& atom : local.atoms) atom.summarize();
  mark_twins(local.atoms);
  return local;
}

Pattern Pattern::streamlined(bool tried_everywhere) const {
  Pattern quick = *this;
  quick.one_way = is_mirrored_ring(atoms);
  quick.lowest_first = tried_everywhere && quick.one_way && can_turn(atoms);
  quick.atoms[0].simple |= std::ranges::all_of(atoms[0].alternatives, looks_nearby);
  quick.is_plain_ring = quick.atoms[0].simple && is_one_ring(atoms);
  return quick;
}

}  // namespace vapora
