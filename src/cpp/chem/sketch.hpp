// A structure as it is drawn in a molfile, before any chemistry, and its stereochemistry.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "chem/limits.hpp"

namespace vapora {

struct Sketch {
  /// A wedge is narrow at its bond's first atom.
  enum class Mark : std::uint8_t { none = 0, up = 1, crossed = 3, wavy = 4, down = 6 };
  using Position = std::array<double, 3>;

  struct Atom {
    std::string_view symbol;
    Position position{};
    int charge = 0, isotope = 0;
    int stated_valence = -1;
    int degree = 0;
    std::array<int, limits::bonds_per_atom> bond_slots{};
    /// Seen from its first bond, 1 if the others run clockwise, and -1 if not. A hydrogen that is
    /// not drawn comes last.
    int turn = 0;

    [[nodiscard]] std::span<const int> bonds() const {
      return {bond_slots.data(), static_cast<std::size_t>(degree)};
    }
  };
  struct Bond {
    int first, second, order;
    Mark mark;
    int slope =
        0;  ///< Beside a double bond: 1 if it rises from the first atom, and -1 if it falls.

    [[nodiscard]] int other(int atom) const { return atom == first ? second : first; }
  };

  std::vector<Atom> atoms;
  std::vector<Bond> bonds;

  [[nodiscard]] Atom& atom(int i) { return atoms[static_cast<std::size_t>(i)]; }
  [[nodiscard]] const Atom& atom(int i) const { return atoms[static_cast<std::size_t>(i)]; }
  [[nodiscard]] Bond& bond(int i) { return bonds[static_cast<std::size_t>(i)]; }
  [[nodiscard]] const Bond& bond(int i) const { return bonds[static_cast<std::size_t>(i)]; }

  [[nodiscard]] int drawn_valence(const Atom& own) const {
    int sum = 0;
    for (const int b : own.bonds()) sum += bond(b).order;
    return sum;
  }
  /// A hydrogen that a SMILES need not write as an atom.
  [[nodiscard]] bool is_plain_hydrogen(int i) const {
    const Atom& own = atom(i);
    return own.symbol == "H" && own.degree == 1 && own.charge == 0 && own.isotope == 0 &&
           bond(own.bond_slots[0]).order == 1 &&
           atom(bond(own.bond_slots[0]).other(i)).symbol != "H";
  }
};

/// False for anything but a plain V2000 molfile, with no query, alias, radical or group.
bool read_molfile(std::string_view text, Sketch& sketch);

/// Sets each atom's turn and each bond's slope. False if the drawing leaves any in doubt.
bool perceive_stereo(Sketch& sketch);

}  // namespace vapora
