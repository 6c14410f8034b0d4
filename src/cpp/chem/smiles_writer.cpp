#include "chem/smiles_writer.hpp"

#include <algorithm>

#include "chem/elements.hpp"

namespace vapora {
namespace {

constexpr std::string_view bare_symbols = " B C N O F P S Cl Br I ";
constexpr std::string_view main_group_metals =
    " Li Na K Rb Cs Be Mg Ca Sr Ba Al Ga In Tl Pb Sb Bi Te ";
/// RDKit gives these no hydrogens, whatever their bonds.
constexpr std::string_view transition_metals =
    " Sc Ti V Cr Mn Fe Co Ni Cu Zn Y Zr Nb Mo Ru Rh Pd Ag Cd Hf Ta W Re Os Ir Pt Au Hg"
    " La Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Th U ";
constexpr int hydrogen_in_brackets = -1;

bool is_among(std::string_view symbols, std::string_view symbol) {
  const std::size_t place = symbol.empty() ? std::string_view::npos : symbols.find(symbol);
  for (std::size_t at = place; at != std::string_view::npos; at = symbols.find(symbol, at + 1)) {
    if (at > 0 && symbols[at - 1] == ' ' && symbols.substr(at + symbol.size()).starts_with(' '))
      return true;
  }
  return false;
}

bool is_metal_without_hydrogen(const Sketch::Atom& atom, int drawn) {
  if (is_among(transition_metals, atom.symbol))
    return atom.stated_valence < 0 || atom.stated_valence == drawn;
  if (atom.stated_valence >= 0)
    return atom.stated_valence == drawn && is_among(main_group_metals, atom.symbol);
  return drawn == 0 && ((atom.charge == 1 && is_among(" Li Na K Rb Cs ", atom.symbol)) ||
                        (atom.charge == 2 && is_among(" Mg Ca Sr Ba ", atom.symbol)));
}

/// Those that a molfile leaves undrawn. Nothing, where only RDKit knows its rule.
std::optional<int> undrawn_hydrogens(const Sketch::Atom& atom, int drawn) {
  const Element element = element_with_symbol(atom.symbol);
  if (element == Element::other || element == Element::Al)
    return is_metal_without_hydrogen(atom, drawn) ? std::optional(0) : std::nullopt;
  if (atom.stated_valence >= 0)
    return atom.stated_valence >= drawn ? std::optional(atom.stated_valence - drawn) : std::nullopt;
  if (element == Element::H)
    return drawn + std::abs(atom.charge) == 1 ? std::optional(0) : std::nullopt;

  // An ion has the valence of the atom with as many electrons.
  const int electrons = data(element).outer_electrons - atom.charge;
  const int valence = std::min(electrons, 8 - electrons);
  const bool is_usual =
      std::abs(atom.charge) <= 1 && (atom.charge == 0 || is_among(bare_symbols, atom.symbol));
  if (is_usual && drawn <= valence) return valence - drawn;
  return atom.charge == 0 && std::ranges::count(data(element).valences, drawn) != 0
             ? std::optional(0)
             : std::nullopt;
}

bool is_odd_permutation(std::span<const int> order, std::span<const int> original) {
  const auto place = [original](int x) {
    return std::ranges::find(original, x) - original.begin();
  };
  bool odd = false;
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = i + 1; j < order.size(); ++j) {
      if (place(order[i]) > place(order[j])) odd = !odd;
    }
  }
  return odd;
}

/// Up to the bonds of one atom, and its hydrogen.
class BondList {
 public:
  void add(int bond) { bonds_[size_++] = bond; }
  [[nodiscard]] std::span<const int> all() const { return {bonds_.data(), size_}; }

 private:
  std::array<int, limits::bonds_per_atom + 1> bonds_{};
  std::size_t size_ = 0;
};

}  // namespace

std::optional<std::string_view> SmilesWriter::from_molfile(std::string_view molfile) {
  if (!read_molfile(molfile, sketch_) || !perceive_stereo(sketch_)) return std::nullopt;
  text_.clear();
  open_rings_.clear();
  visits_.assign(sketch_.atoms.size(), {});
  visited_ = 0;
  for (int atom = 0; atom < std::ssize(sketch_.atoms); ++atom) {
    if (visit(atom).rank >= 0 || sketch_.is_plain_hydrogen(atom)) continue;
    if (!text_.empty()) text_ += '.';
    search(atom, -1);
    if (!write_from(atom)) return std::nullopt;
  }
  return text_;
}

void SmilesWriter::search(int atom, int by_bond) {
  visit(atom) = {visited_++, by_bond};
  for (const int b : sketch_.atom(atom).bonds()) {
    const int next = sketch_.bond(b).other(atom);
    if (visit(next).rank < 0 && !sketch_.is_plain_hydrogen(next)) search(next, b);
  }
}

bool SmilesWriter::write_from(int atom) {
  const int parent_bond = visit(atom).parent_bond;
  int hydrogen = hydrogen_in_brackets;
  BondList closures;
  BondList branches;
  for (const int b : sketch_.atom(atom).bonds()) {
    const int next = sketch_.bond(b).other(atom);
    if (visit(next).rank < 0) {
      hydrogen = b;
    } else if (b != parent_bond) {
      (visit(next).parent_bond == b ? branches : closures).add(b);
    }
  }

  BondList written;  // In the order that the sign of chirality refers to.
  if (parent_bond >= 0) written.add(parent_bond);
  if (hydrogen >= 0 || sketch_.atom(atom).degree == 3) written.add(hydrogen);
  for (const int b : closures.all()) written.add(b);
  for (const int b : branches.all()) written.add(b);
  if (!write_atom(atom, written.all())) return false;

  if (!std::ranges::all_of(closures.all(), [&](int b) { return write_ring_number(b, atom); }))
    return false;
  return std::ranges::all_of(branches.all(), [&](int b) {
    const bool is_last = b == branches.all().back();
    if (!is_last) text_ += '(';
    write_bond(b, atom);
    const bool is_written = write_from(sketch_.bond(b).other(atom));
    if (!is_last) text_ += ')';
    return is_written;
  });
}

bool SmilesWriter::write_atom(int index, std::span<const int> written_bonds) {
  const Sketch::Atom& atom = sketch_.atom(index);
  const int drawn = sketch_.drawn_valence(atom);
  const auto undrawn = undrawn_hydrogens(atom, drawn);
  if (!undrawn) return false;
  const auto is_folded = [&](int b) { return visit(sketch_.bond(b).other(index)).rank < 0; };
  const int folded = static_cast<int>(std::ranges::count_if(atom.bonds(), is_folded));

  const bool is_plain = atom.charge == 0 && atom.isotope == 0 && atom.turn == 0 &&
                        is_among(bare_symbols, atom.symbol);
  if (is_plain) {
    const auto& valences = data(element_with_symbol(atom.symbol)).valences;
    const auto* implied =
        std::ranges::find_if(valences, [&](int v) { return v >= drawn - folded; });
    if (implied != valences.end() && *implied == drawn + *undrawn) {
      text_ += atom.symbol;
      return true;
    }
  }

  text_ += '[';
  if (atom.isotope != 0) text_ += std::to_string(atom.isotope);
  text_ += atom.symbol;
  if (atom.turn != 0)
    text_ += (atom.turn > 0) != is_odd_permutation(written_bonds, atom.bonds()) ? "@@" : "@";
  const auto write_count = [this](char symbol, int count) {
    if (count > 0) text_ += symbol;
    if (count > 1) text_ += std::to_string(count);
  };
  write_count('H', folded + *undrawn);
  write_count(atom.charge > 0 ? '+' : '-', std::abs(atom.charge));
  text_ += ']';
  return true;
}

void SmilesWriter::write_bond(int index, int from) {
  const Sketch::Bond& bond = sketch_.bond(index);
  if (bond.order > 1) text_ += bond.order == 2 ? '=' : '#';
  if (bond.slope != 0) text_ += (bond.slope > 0) == (bond.first == from) ? '/' : '\\';
}

bool SmilesWriter::write_ring_number(int bond, int atom) {
  auto slot = std::ranges::find(open_rings_, bond);
  if (slot != open_rings_.end()) {
    *slot = -1;
  } else {
    write_bond(bond, atom);
    slot = std::ranges::find(open_rings_, -1);
    if (slot == open_rings_.end()) slot = open_rings_.insert(slot, -1);
    *slot = bond;
  }
  const auto number = slot - open_rings_.begin() + 1;
  if (number > 9) text_ += '%';
  text_ += std::to_string(number);
  return number < 100;
}

}  // namespace vapora
