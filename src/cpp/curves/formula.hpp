// A curve's equation and its numbers.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "columns/column.hpp"

namespace vapora {

struct EquationName {
  std::string_view name;
  std::vector<std::string_view> parameters;
};

/// In the order of equations::All.
const std::vector<EquationName>& equation_names();
/// Throws std::invalid_argument if there is none of that name.
std::uint32_t equation_named(std::string_view name);

/// The words of a text that has one space between two.
std::vector<std::string_view> words_of(std::string_view text);

struct Formula {
  /// Those of a fit are followed by L, a row for each of them, where L L' is their covariance.
  const double* parameters = nullptr;
  std::uint32_t equation = 0;
  std::uint32_t free = 0;  ///< The columns of L.

  [[nodiscard]] std::size_t numbers() const {
    return equation_names()[equation].parameters.size() * (1 + free);
  }
};

using Formulas = Column<Formula>;

/// Curves of one kind, and the memory for their numbers, a row for each, which the caller fills.
std::pair<Formulas, double*> new_formulas(std::size_t size, Formula kind);

/// With memory of their own, so that a few curves do not keep a large batch alive.
Formulas detached(const Formulas& formulas);

/// What the errors of a fit's parameters add to the variance of ln P, at each temperature.
void parameter_variance(const Formula& formula, std::span<const double> t, double* out);

}  // namespace vapora
