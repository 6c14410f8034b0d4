#include "chem/stereo.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

namespace vapora {
namespace {

/// An atom as the text has it. Hydrogens in brackets of their own are among these.
struct WrittenAtom {
  struct Link {
    AtomIndex to;  ///< no_atom for the hydrogen or the lone pair within the brackets.
    int side;      ///< 1 if the neighbour is drawn above this atom, -1 if below, and else 0.
  };
  std::vector<Link> links;
  int turns = 0;  ///< The number of '@'.
  bool is_hydrogen = false;
  AtomIndex place = no_atom;  ///< In the molecule.
};

/// The text is known to be valid, so this only follows its order.
class Transcript {
 public:
  explicit Transcript(std::string_view text) : rest_(text) {
    while (!rest_.empty()) read_token();
    AtomIndex kept = 0;
    for (WrittenAtom& atom : atoms) {
      if (!atom.is_hydrogen) atom.place = kept++;
    }
    heavy_atoms = kept;
  }

  std::vector<WrittenAtom> atoms;
  AtomIndex heavy_atoms = 0;
  bool has_isotopes = false;

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

  std::string_view take(std::size_t length) {
    const std::string_view token = rest_.substr(0, length);
    rest_.remove_prefix(token.size());
    return token;
  }

  void read_token() {
    const char c = rest_.front();
    if (c == '[') {
      add_atom(take(rest_.find(']') + 1));
    } else if (is_digit(c)) {
      add_ring_bond(take(1));
    } else if (c == '%') {
      add_ring_bond(take(rest_.starts_with("%(") ? rest_.find(')') + 1 : 3));
    } else if (std::string_view("BCNOFPSIbcnops").find(c) != std::string_view::npos) {
      add_atom(take(1));
    } else {
      read_sign(take(1).front());
    }
  }

  void read_sign(char sign) {
    if (sign == '/') side_ = 1;
    if (sign == '\\') side_ = -1;
    if (sign == '(') branches_.push_back(previous_);
    if (sign == ')') {
      previous_ = branches_.back();
      branches_.pop_back();
    }
  }

  void add_atom(std::string_view token) {
    const auto index = static_cast<AtomIndex>(atoms.size());
    WrittenAtom atom;
    if (previous_ != no_atom) {
      atoms[previous_].links.push_back({index, side_});
      atom.links.push_back({previous_, -side_});
    }
    if (token.size() > 1) {
      has_isotopes |= is_digit(token[1]);
      atom.is_hydrogen = token[token.find_first_not_of("[0123456789")] == 'H';
      atom.turns = static_cast<int>(std::ranges::count(token, '@'));
      atom.links.push_back({no_atom, 0});
    }
    atoms.push_back(std::move(atom));
    previous_ = index;
    side_ = 0;
  }

  void add_ring_bond(std::string_view number) {
    auto& links = atoms[previous_].links;
    const int side = std::exchange(side_, 0);
    const auto [open, is_new] = open_rings_.try_emplace(number, previous_, links.size());
    if (is_new) {
      links.push_back({no_atom, side});
      return;
    }
    const auto [partner, slot] = open->second;
    WrittenAtom::Link& back = atoms[partner].links[slot];
    back = {previous_, side != 0 ? -side : back.side};
    links.push_back({partner, -back.side});
    open_rings_.erase(open);
  }

  std::string_view rest_;
  AtomIndex previous_ = no_atom;
  int side_ = 0;
  std::vector<AtomIndex> branches_;
  std::map<std::string_view, std::pair<AtomIndex, std::size_t>> open_rings_;
};

std::optional<Stereo::Center> center_at(const Transcript& written, const WrittenAtom& atom) {
  if (atom.turns == 0 || atom.is_hydrogen) return {};
  std::vector<AtomIndex> around;
  for (const auto& link : atom.links) {
    if (link.to != no_atom) {
      around.push_back(written.atoms[link.to].place);
    } else if (atom.links.size() == 4) {
      around.push_back(no_atom);
    }
  }
  if (around.size() != 4 || std::ranges::count(around, no_atom) > 1) return {};
  return Stereo::Center{atom.place, {around[0], around[1], around[2], around[3]}, atom.turns == 2};
}

/// A heavy neighbour of one end of a double bond, and its side. That is 0 if the text is silent.
WrittenAtom::Link reference_of(const Transcript& written, const WrittenAtom& end, AtomIndex other) {
  WrittenAtom::Link reference{no_atom, 0};
  for (const auto& link : end.links) {
    if (link.to != no_atom && link.to != other && !written.atoms[link.to].is_hydrogen)
      reference.to = link.to;
  }
  if (reference.to == no_atom) return reference;
  for (const auto& link : end.links) {
    if (link.side != 0) reference.side = link.to == reference.to ? link.side : -link.side;
  }
  return {written.atoms[reference.to].place, reference.side};
}

bool can_be_trans(const Molecule& molecule, AtomIndex a, AtomIndex b) {
  constexpr int smallest_ring = 8;
  const bool in_large_ring =
      std::max(molecule.atoms[a].ring_size, molecule.atoms[b].ring_size) >= smallest_ring;
  return std::ranges::any_of(molecule.atoms[a].bonds(), [&](const Bond& bond) {
    return bond.to == b && bond.order == Order::two && (!bond.in_ring || in_large_ring);
  });
}

bool turn_alike(const Stereo::Center& own, const Stereo::Center& other,
                std::span<const AtomIndex> image) {
  std::array<AtomIndex, 4> order = own.neighbors;
  for (AtomIndex& atom : order) atom = atom == no_atom ? no_atom : image[atom];
  bool alike = own.clockwise == other.clockwise;
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = i + 1; j < order.size(); ++j) {
      if ((order[i] > order[j]) != (other.neighbors[i] > other.neighbors[j])) alike = !alike;
    }
  }
  return alike;
}

}  // namespace

Stereo Stereo::read(std::string_view text, const Molecule& molecule) {
  if (text.find_first_of("[/\\") == std::string_view::npos) return {};
  const Transcript written(text);
  Stereo stereo;
  stereo.has_isotopes = written.has_isotopes;
  if (written.heavy_atoms != molecule.size()) return stereo;  // A hydrogen has stayed an atom.

  for (std::size_t i = 0; i < written.atoms.size(); ++i) {
    const WrittenAtom& atom = written.atoms[i];
    if (const auto center = center_at(written, atom)) stereo.centers.push_back(*center);
    for (const auto& link : atom.links) {
      if (atom.is_hydrogen || link.to == no_atom || link.to < i) continue;
      const WrittenAtom& partner = written.atoms[link.to];
      if (!can_be_trans(molecule, atom.place, partner.is_hydrogen ? atom.place : partner.place))
        continue;
      const auto here = reference_of(written, atom, link.to);
      const auto there = reference_of(written, partner, static_cast<AtomIndex>(i));
      if (here.side == 0 || there.side == 0) continue;
      stereo.double_bonds.push_back(
          {{atom.place, partner.place}, {here.to, there.to}, here.side == there.side});
    }
  }
  return stereo;
}

bool Stereo::involves(AtomIndex atom) const {
  return std::ranges::count(centers, atom, &Center::atom) != 0 ||
         std::ranges::any_of(double_bonds, [atom](const DoubleBond& bond) {
           return bond.ends[0] == atom || bond.ends[1] == atom;
         });
}

int Stereo::shared_with(const Stereo& other, std::span<const AtomIndex> image) const {
  int alike = 0;
  int mirrored = 0;
  for (const Center& own : centers) {
    const auto found = std::ranges::find(other.centers, image[own.atom], &Center::atom);
    if (found != other.centers.end()) ++(turn_alike(own, *found, image) ? alike : mirrored);
  }
  if (alike != 0 && mirrored != 0) return -1;

  int bonds = 0;
  for (const DoubleBond& own : double_bonds) {
    for (const DoubleBond& theirs : other.double_bonds) {
      const std::size_t first = theirs.ends[0] == image[own.ends[0]] ? 0 : 1;
      if (theirs.ends[first] != image[own.ends[0]] || theirs.ends[1 - first] != image[own.ends[1]])
        continue;
      const bool flipped = (theirs.references[first] != image[own.references[0]]) !=
                           (theirs.references[1 - first] != image[own.references[1]]);
      if ((own.cis != flipped) != theirs.cis) return -1;
      ++bonds;
    }
  }
  return alike + mirrored + bonds;
}

}  // namespace vapora
