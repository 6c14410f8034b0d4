#include "network/inputs.hpp"

#include <bit>
#include <utility>

#include "chem/traits.hpp"

namespace vapora {

std::vector<std::string> trait_names() {
  std::vector<std::string> names(64);
  const auto name = [&names](const Field& field, int value) -> std::string& {
    return names[static_cast<std::size_t>(std::countr_zero(field.bit(value)))];
  };
  const auto count = [&name](const Field& field, const std::string& title, int least = 0) {
    for (int value = 0; value < field.width - 1; ++value) {
      name(field, value) = title + "=" + std::to_string(least + value);
    }
    name(field, field.width) = title + "=other";
  };
  for (int e = 0; e < fields::element.width; ++e) {
    name(fields::element, e).assign("element=").append(data(static_cast<Element>(e)).symbol);
  }
  name(fields::aromatic, 0) = "aromatic=no";
  name(fields::aromatic, 1) = "aromatic=yes";
  count(fields::hydrogens, "hydrogens");
  count(fields::degree, "degree");
  count(fields::connections, "connections");
  count(fields::charge, "charge", -1);
  count(fields::ring_size, "ring_size");
  count(fields::ring_bonds, "ring_bonds");
  return names;
}

std::vector<std::string> bond_kind_names() {
  std::vector<std::string> names(Bond::kinds);
  for (const auto& [order, title] : {std::pair{Order::one, "single"},
                                     {Order::two, "double"},
                                     {Order::three, "triple"},
                                     {Order::aromatic, "aromatic"}}) {
    names[static_cast<std::size_t>(Bond{0, order, false}.kind())] = title;
    names[static_cast<std::size_t>(Bond{0, order, true}.kind())] = std::string(title) + " in ring";
  }
  return names;
}

}  // namespace vapora
