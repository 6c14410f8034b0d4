#include "groups/smarts.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace vapora {
namespace {

/// A test on an atom, as a disjunction.
using Test = std::vector<Alternative>;

constexpr std::size_t longest_text = 1'000;
constexpr std::size_t largest_test = 2'000;  // In query atoms and alternatives, nested ones too.
constexpr int deepest_recursion = 3;

constexpr BondKinds bonds_of(Order order) {
  return static_cast<BondKinds>(3U << (2U * (static_cast<unsigned>(order) - 1)));
}
constexpr BondKinds any_bond = 0xFF;
constexpr BondKinds ring_bond = 0xAA;
constexpr BondKinds implicit_bond = bonds_of(Order::one) | bonds_of(Order::aromatic);

Test only(Field field, Traits bits) { return {{(any_atom & ~field.all()) | bits, {}, {}}}; }
Test equal(Field field, int value) { return only(field, field.bit(value)); }

std::size_t size_of(const Test& test) {
  std::size_t size = test.size();
  for (const Alternative& alternative : test) {
    for (const auto* patterns : {&alternative.required, &alternative.forbidden}) {
      for (const Pattern& pattern : *patterns) {
        for (const QueryAtom& atom : pattern.atoms) size += 1 + size_of(atom.alternatives);
      }
    }
  }
  return size;
}

Test both(const Test& left, const Test& right) {
  Test product;
  for (const Alternative& a : left) {
    for (const Alternative& b : right) {
      Alternative joined = a;
      joined.allowed &= b.allowed;
      const auto is_empty = [&](Field field) { return (joined.allowed & field.all()) == 0; };
      if (std::ranges::any_of(fields::all, is_empty)) continue;
      joined.required.insert(joined.required.end(), b.required.begin(), b.required.end());
      joined.forbidden.insert(joined.forbidden.end(), b.forbidden.begin(), b.forbidden.end());
      product.push_back(std::move(joined));
    }
  }
  return product;
}

/// Alternatives that differ in one field only become one mask.
Test either(Test left, const Test& right) {
  for (const Alternative& b : right) {
    const auto twin = std::ranges::find_if(left, [&b](const Alternative& a) {
      const auto holds_difference = [&](Field f) {
        return ((a.allowed ^ b.allowed) & ~f.all()) == 0;
      };
      return a.required.empty() && a.forbidden.empty() && b.required.empty() &&
             b.forbidden.empty() && std::ranges::any_of(fields::all, holds_difference);
    });
    if (twin == left.end()) {
      left.push_back(b);
    } else {
      twin->allowed |= b.allowed;
    }
  }
  return left;
}

/// SMARTS has no brackets within a test, so `!` meets single primitives only.
Test negate_primitive(Alternative primitive) {
  if (!primitive.required.empty()) return {{any_atom, {}, std::move(primitive.required)}};
  Test complement;
  for (const Field field : fields::all) {
    const Traits rest = field.all() & ~primitive.allowed;
    if (rest != 0) complement.push_back(only(field, rest)[0]);
  }
  return complement;
}

class Compiler {
 public:
  explicit Compiler(std::string_view text) : text_(text) {}

  Pattern compile() {
    if (text_.size() > longest_text) fail("it is longer than 1000 characters");
    Pattern pattern = read_pattern(0);
    if (at_ < text_.size()) fail("unexpected symbol");
    return pattern;
  }

 private:
  Pattern read_pattern(int depth) {
    if (depth > deepest_recursion) fail("$(...) is nested too deeply");
    Pattern pattern{{read_atom(depth)}};
    std::vector<std::size_t> branches;
    std::array<std::optional<QueryBond>, 10> open_rings;
    std::size_t previous = 0;
    while (at_ < text_.size() && (peek() != ')' || !branches.empty())) {
      if (take(')')) {
        previous = branches.back();
        branches.pop_back();
        continue;
      }
      const bool branch = take('(');
      if (branch) branches.push_back(previous);
      const std::optional<BondKinds> bond = read_bond();
      if (is_digit(peek()) && !branch) {
        join_ring(pattern, open_rings[static_cast<std::size_t>(text_[at_++] - '0')], previous,
                  bond);
        continue;
      }
      if (pattern.atoms.size() == Pattern::most_atoms) fail("it has more than 32 atoms");
      pattern.atoms.push_back(read_atom(depth));
      pattern.atoms.back().parent = {previous, bond.value_or(implicit_bond)};
      previous = pattern.atoms.size() - 1;
    }
    if (!branches.empty()) fail("a '(' is never closed");
    if (std::ranges::any_of(open_rings, [](const auto& ring) { return ring.has_value(); })) {
      fail("a ring is never closed");
    }
    if (pattern.taken_count() == 0) {
      for (QueryAtom& atom : pattern.atoms) atom.taken = true;
    }
    if (!pattern.atoms[0].taken) fail("the first atom must have a map number if any atom has");
    return pattern;
  }

  void join_ring(Pattern& pattern, std::optional<QueryBond>& ring, std::size_t atom,
                 std::optional<BondKinds> bond) {
    if (!ring) {
      ring = QueryBond{atom, bond.value_or(implicit_bond)};
      return;
    }
    const std::size_t earlier = std::min(ring->to, atom);
    const std::size_t later = std::max(ring->to, atom);
    if (earlier == later || pattern.atoms[later].parent.to == earlier) {
      fail("a ring closes on atoms that are already joined");
    }
    // A bond that closes a ring lies in one.
    pattern.atoms[later].closures.push_back(
        {earlier, static_cast<BondKinds>(bond.value_or(ring->kinds) & ring_bond)});
    for (std::size_t a = earlier, b = later; a != b;) {
      std::size_t& deeper = a > b ? a : b;
      pattern.atoms[deeper].parent.kinds &= ring_bond;
      deeper = pattern.atoms[deeper].parent.to;
    }
    ring.reset();
  }

  /// The precedence that atoms and bonds share: `&` or nothing, then `,`, then `;`.
  template <class Primitive, class And, class Or, class Continues>
  auto read_expression(Primitive primitive, And conjoin, Or disjoin, Continues continues) {
    const auto conjunction = [&] {
      auto value = primitive();
      while (take('&') || continues()) value = conjoin(value, primitive());
      return value;
    };
    const auto disjunction = [&] {
      auto value = conjunction();
      while (take(',')) value = disjoin(value, conjunction());
      return value;
    };
    auto value = disjunction();
    while (take(';')) value = conjoin(value, disjunction());
    return value;
  }

  std::optional<BondKinds> read_bond() {
    const auto at_bond = [this] { return is_one_of("-=#:~@!"); };
    if (!at_bond()) return std::nullopt;
    const auto primitive = [this] {
      const bool negated = take('!');
      const BondKinds kinds = read_bond_primitive();
      return negated ? static_cast<BondKinds>(~kinds) : kinds;
    };
    const auto in_both = [](BondKinds a, BondKinds b) -> BondKinds { return a & b; };
    const auto in_either = [](BondKinds a, BondKinds b) -> BondKinds { return a | b; };
    return read_expression(primitive, in_both, in_either, at_bond);
  }

  BondKinds read_bond_primitive() {
    if (take('-')) return bonds_of(Order::one);
    if (take('=')) return bonds_of(Order::two);
    if (take('#')) return bonds_of(Order::three);
    if (take(':')) return bonds_of(Order::aromatic);
    if (take('~')) return any_bond;
    if (take('@')) return ring_bond;
    fail("a bond is expected");
  }

  QueryAtom read_atom(int depth) {
    QueryAtom atom;
    atom.taken = false;
    if (take('[')) {
      if (peek() == 'H') fail("hydrogens are not atoms here; write a count, as in [CH3]");
      const auto primitive = [&] {
        const bool negated = take('!');
        Test test = read_atom_primitive(depth);
        return negated ? negate_primitive(std::move(test[0])) : test;
      };
      const auto conjoin = [this](const Test& a, const Test& b) {
        if (a.size() * size_of(b) + b.size() * size_of(a) > largest_test) fail("it is too complex");
        return both(a, b);
      };
      atom.alternatives =
          read_expression(primitive, conjoin, either, [this] { return !is_one_of(",;:]"); });
      if (take(':')) atom.taken = read_number(std::nullopt) != 0;
      if (!take(']')) fail("']' is expected");
    } else {
      atom.alternatives = read_element(false);
    }
    atom.summarize();
    return atom;
  }

  Test read_atom_primitive(int depth) {
    if (take('$')) {
      if (!take('(')) fail("'(' is expected");
      Test test{{any_atom, {read_pattern(depth + 1)}, {}}};
      if (!take(')')) fail("')' is expected");
      return test;
    }
    if (take('#')) return equal(fields::element, index_of(element_with_number(read_number({}))));
    if (take('H')) return read_count(fields::hydrogens, 1);
    if (take('D')) return equal(fields::degree, read_number(1, 6));
    if (take('X')) return read_count(fields::connections, 1);
    if (take('+')) return equal(fields::charge, 1 + read_number(1, 1));
    if (take('-')) return equal(fields::charge, 1 - read_number(1, 1));
    if (is_one_of("Rrx")) {
      const char letter = text_[at_++];
      if (!is_digit(peek())) return negate_primitive(equal(fields::ring_size, 0)[0]);
      if (letter == 'R') return equal(fields::ring_size, read_number(std::nullopt, 0));
      return read_count(letter == 'r' ? fields::ring_size : fields::ring_bonds, 0);
    }
    return read_element(true);
  }

  Test read_count(Field field, int otherwise) {
    return equal(field, read_number(otherwise, field.width - 2));
  }

  Test read_element(bool bracketed) {
    std::string symbol(text_.substr(at_, 2));
    const bool aromatic = !symbol.empty() && symbol[0] >= 'a' && symbol[0] <= 'z';
    if (aromatic) symbol[0] = static_cast<char>(symbol[0] - 'a' + 'A');
    const bool two_letters =
        symbol.size() == 2 && element_with_symbol(symbol) != Element::other &&
        (aromatic ? bracketed && symbol == "Se" : bracketed || symbol == "Cl" || symbol == "Br");
    if (!two_letters) {
      if (bracketed && !aromatic && symbol.size() == 2 && symbol[1] >= 'a' && symbol[1] <= 'z' &&
          symbol[1] != 'x' && symbol[0] != '*') {
        fail("this reads as an element that no molecule can hold; part two tests with '&'");
      }
      if (take('*')) return {{}};
      if (take('a')) return equal(fields::aromatic, 1);
      if (take('A')) return equal(fields::aromatic, 0);
      if (!is_one_of("BCNOFPSIbcnops")) fail("an atom is expected");
      symbol.resize(1);
    }
    at_ += symbol.size();
    Test element = equal(fields::element, index_of(element_with_symbol(symbol)));
    if (two_letters && !aromatic) return element;  // As in RDKit, [Se] also matches [se].
    return both(element, equal(fields::aromatic, aromatic ? 1 : 0));
  }

  int index_of(Element element) {
    if (element == Element::other) fail("no molecule can hold this element");
    return static_cast<int>(element);
  }

  int read_number(std::optional<int> otherwise, int most = 999) {
    if (!is_digit(peek())) {
      if (!otherwise) fail("a number is expected");
      return *otherwise;
    }
    int number = 0;
    while (is_digit(peek())) {
      number = 10 * number + (text_[at_++] - '0');
      if (number > most) fail("the number may be " + std::to_string(most) + " at most");
    }
    return number;
  }

  static bool is_digit(char c) { return c >= '0' && c <= '9'; }
  [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  [[nodiscard]] bool is_one_of(std::string_view symbols) const {
    return symbols.find(peek()) != std::string_view::npos;
  }
  bool take(char wanted) {
    if (peek() != wanted) return false;
    ++at_;
    return true;
  }

  [[noreturn]] void fail(const std::string& what) const {
    throw std::invalid_argument("bad pattern at character " + std::to_string(at_ + 1) + ": " +
                                what);
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

Pattern compile_smarts(std::string_view text) {
  Pattern pattern = Compiler(text).compile();
  pattern.tighten();
  return pattern;
}

}  // namespace vapora
