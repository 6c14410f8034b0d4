// The elements that a molecule may hold: those that some method has a group for.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace vapora {

// clang-format off
enum class Element : std::uint8_t { H, B, C, N, O, F, Al, Si, P, S, Cl, Ge, As, Se, Br, Sn, I, other };
// clang-format on

struct ElementData {
  std::string_view symbol;
  int number;
  double mass;                  ///< Standard atomic weight, g/mol.
  int outer_electrons;          ///< In the valence shell of the free atom.
  std::array<int, 3> valences;  ///< Of the neutral atom, ascending; the last one repeats.
};

inline constexpr std::array<ElementData, static_cast<std::size_t>(Element::other)> elements{{
    {"H", 1, 1.008, 1, {1, 1, 1}},
    {"B", 5, 10.812, 3, {3, 3, 3}},
    {"C", 6, 12.011, 4, {4, 4, 4}},
    {"N", 7, 14.007, 5, {3, 3, 3}},
    {"O", 8, 15.999, 6, {2, 2, 2}},
    {"F", 9, 18.998, 7, {1, 1, 1}},
    {"Al", 13, 26.982, 3, {3, 3, 3}},
    {"Si", 14, 28.086, 4, {4, 4, 4}},
    {"P", 15, 30.974, 5, {3, 5, 5}},
    {"S", 16, 32.067, 6, {2, 4, 6}},
    {"Cl", 17, 35.453, 7, {1, 1, 1}},
    {"Ge", 32, 72.61, 4, {4, 4, 4}},
    {"As", 33, 74.922, 5, {3, 5, 5}},
    {"Se", 34, 78.96, 6, {2, 4, 6}},
    {"Br", 35, 79.904, 7, {1, 1, 1}},
    {"Sn", 50, 118.711, 4, {4, 4, 4}},
    {"I", 53, 126.904, 7, {1, 3, 5}},
}};

constexpr const ElementData& data(Element element) {
  return elements[static_cast<std::size_t>(element)];
}

constexpr Element element_with_symbol(std::string_view symbol) {
  std::size_t i = 0;
  while (i < elements.size() && elements[i].symbol != symbol) ++i;
  return static_cast<Element>(i);
}

constexpr Element element_with_number(int number) {
  std::size_t i = 0;
  while (i < elements.size() && elements[i].number != number) ++i;
  return static_cast<Element>(i);
}

}  // namespace vapora
