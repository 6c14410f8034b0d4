#include <algorithm>
#include <utility>

#include "chem/sketch.hpp"
#include "chem/text.hpp"

namespace vapora {
namespace {

/// A line of fields in fixed columns. A field that is no number spoils it.
class Line {
 public:
  explicit Line(std::string_view text) : text_(text) {}

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] bool is_sound() const { return is_sound_; }
  [[nodiscard]] std::string_view field(std::size_t column, std::size_t width) const {
    return trim(text_.substr(std::min(column, text_.size()), width));
  }

  /// Zero if it is blank.
  double number(std::size_t column, std::size_t width) {
    std::string_view digits = field(column, width);
    const bool is_negative = digits.starts_with('-');
    if (is_negative) digits.remove_prefix(1);
    double value = 0;
    double divisor = 0;
    for (const char c : digits) {
      if (c == '.' && divisor == 0) {
        divisor = 1;
        continue;
      }
      is_sound_ &= c >= '0' && c <= '9';
      value = 10 * value + (c - '0');
      divisor *= 10;
    }
    return (is_negative ? -value : value) / std::max(divisor, 1.0);
  }
  int integer(std::size_t column, std::size_t width = 3) {
    std::string_view digits = field(column, width);
    const bool is_negative = digits.starts_with('-');
    if (is_negative) digits.remove_prefix(1);
    int value = 0;
    for (const char c : digits) {
      is_sound_ &= c >= '0' && c <= '9';
      value = 10 * value + (c - '0');
    }
    return is_negative ? -value : value;
  }
  [[nodiscard]] bool is_zero(std::size_t column, std::size_t width) const {
    return std::ranges::all_of(field(column, width), [](char c) { return c == ' ' || c == '0'; });
  }

 private:
  std::string_view text_;
  bool is_sound_ = true;
};

Line take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return Line(line);
}

bool read_atom(Line line, Sketch& sketch) {
  constexpr int radical = 4;
  constexpr int no_bonds = 15;
  Sketch::Atom& atom = sketch.atoms.emplace_back();
  atom.position = {line.number(0, 10), line.number(10, 10), line.number(20, 10)};
  atom.symbol = line.field(31, 3);
  const int charge = line.integer(36);
  const int valence = line.integer(48);
  atom.charge = charge == 0 ? 0 : radical - charge;
  if (valence != 0) atom.stated_valence = valence == no_bonds ? 0 : valence;
  // The others are a difference of mass, parts of queries and reactions, and an atom map.
  const bool has_no_extras =
      line.is_zero(34, 2) && line.is_zero(42, 6) && line.is_zero(51, 9) && line.is_zero(63, 6);
  return line.is_sound() && line.text().size() >= 34 && has_no_extras && line.integer(39) <= 3 &&
         charge >= 0 && charge <= 7 && charge != radical && valence >= 0;
}

bool read_bond(Line line, Sketch& sketch) {
  const int first = line.integer(0) - 1;
  const int second = line.integer(3) - 1;
  const int order = line.integer(6);
  const int mark = line.integer(9);
  const bool is_known = mark == 0 || (order == 1 && (mark == 1 || mark == 4 || mark == 6)) ||
                        (order == 2 && mark == 3);
  if (!line.is_sound() || !is_known || order < 1 || order > 3 || !line.is_zero(12, 9) ||
      first == second || std::min(first, second) < 0 ||
      std::max(first, second) >= std::ssize(sketch.atoms)) {
    return false;
  }
  for (const int b : sketch.atom(first).bonds()) {
    if (sketch.bond(b).other(first) == second) return false;
  }
  for (const int end : {first, second}) {
    Sketch::Atom& atom = sketch.atom(end);
    if (atom.bonds().size() == atom.bond_slots.size()) return false;
    atom.bond_slots[static_cast<std::size_t>(atom.degree++)] =
        static_cast<int>(sketch.bonds.size());
  }
  sketch.bonds.push_back({first, second, order, static_cast<Sketch::Mark>(mark)});
  return true;
}

/// As in "M  CHG  2   3   1   5  -1".
bool read_values(Line line, Sketch& sketch, int Sketch::Atom::* member, int least, int most) {
  const int count = line.integer(6);
  if (count < 0 || line.text().size() < 9 + 8 * static_cast<std::size_t>(count)) return false;
  for (std::size_t i = 0; std::cmp_less(i, count); ++i) {
    const int atom = line.integer(9 + 8 * i, 4) - 1;
    const int value = line.integer(13 + 8 * i, 4);
    if (atom < 0 || atom >= std::ssize(sketch.atoms) || value < least || value > most) return false;
    sketch.atom(atom).*member = value;
  }
  return line.is_sound();
}

bool read_properties(std::string_view text, Sketch& sketch) {
  bool has_charges = false;
  while (!text.empty()) {
    const Line line = take_line(text);
    if (line.text().starts_with("M  END")) return true;
    if (line.text().starts_with("M  CHG")) {
      if (!std::exchange(has_charges, true)) {  // They supersede those of the atom block.
        for (Sketch::Atom& atom : sketch.atoms) atom.charge = 0;
      }
      if (!read_values(line, sketch, &Sketch::Atom::charge, -4, 4)) return false;
    } else if (!line.text().starts_with("M  ISO") ||
               !read_values(line, sketch, &Sketch::Atom::isotope, 1, 300)) {
      return false;
    }
  }
  return false;
}

}  // namespace

bool read_molfile(std::string_view text, Sketch& sketch) {
  sketch.atoms.clear();
  sketch.bonds.clear();
  for (int header = 0; header < 3; ++header) take_line(text);
  Line counts = take_line(text);
  const int atoms = counts.integer(0);
  const int bonds = counts.integer(3);
  if (!counts.is_sound() || atoms < 1 || bonds < 0 || !counts.is_zero(6, 3) ||
      counts.field(34, 5) != "V2000")
    return false;
  for (int i = 0; i < atoms; ++i) {
    if (!read_atom(take_line(text), sketch)) return false;
  }
  for (int i = 0; i < bonds; ++i) {
    if (!read_bond(take_line(text), sketch)) return false;
  }
  return read_properties(text, sketch);
}

}  // namespace vapora
