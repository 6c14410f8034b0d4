#include "curves/formula.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "curves/equations/all.hpp"

namespace vapora {
namespace {

template <class Equation>
void add_variance(const Formula& formula, std::span<const double> t, double* out) {
  constexpr double step = 1e-4;  // In standard errors.
  const double* root = formula.parameters + Equation::given;
  typename Equation::template Coefficients<double> k{};
  std::copy_n(formula.parameters, Equation::given, k.begin());
  const auto given = k;
  Equation::derive(k);
  for (std::size_t direction = 0; direction < formula.free; ++direction) {
    auto moved = given;
    for (std::size_t i = 0; i < Equation::given; ++i) {
      moved[i] += step * root[i * formula.free + direction];
    }
    Equation::derive(moved);
    for (std::size_t i = 0; i < t.size(); ++i) {
      const auto here = Temperature<double>::of(t[i]);
      const double change = Equation::log_pressure(here, moved) - Equation::log_pressure(here, k);
      out[i] += square(change / step);
    }
  }
}

}  // namespace

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = std::min(text.find(' ', begin), text.size());
    words.push_back(text.substr(begin, end - begin));
  }
  return words;
}

const std::vector<EquationName>& equation_names() {
  static const auto* const names = [] {  // Never freed: a thread may outlive the statics.
    auto* all = new std::vector<EquationName>;
    equations::All::for_each([all]<class Equation>(Equation) {
      all->push_back({Equation::name, words_of(Equation::parameters)});
    });
    return all;
  }();
  return *names;
}

std::uint32_t equation_named(std::string_view name) {
  const auto& names = equation_names();
  const auto found = std::ranges::find(names, name, &EquationName::name);
  if (found == names.end()) {
    throw std::invalid_argument("there is no equation named " + std::string(name));
  }
  return static_cast<std::uint32_t>(found - names.begin());
}

std::pair<Formulas, double*> new_formulas(std::size_t size, Formula kind) {
  const std::size_t width = kind.numbers();
  const std::shared_ptr<double[]> numbers(new double[size * width]);
  Formulas formulas = Formulas::unset(size, numbers);
  Formula* rows = formulas.edit();
  for (std::size_t row = 0; row < size; ++row) {
    rows[row] = {numbers.get() + row * width, kind.equation, kind.free};
  }
  return {std::move(formulas), numbers.get()};
}

Formulas detached(const Formulas& formulas) {
  std::size_t total = 0;
  for (std::size_t row = 0; row < formulas.size(); ++row) total += formulas[row].numbers();
  const std::shared_ptr<double[]> numbers(new double[total]);
  Formulas own = Formulas::unset(formulas.size(), numbers);
  Formula* rows = own.edit();
  double* next = numbers.get();
  for (std::size_t row = 0; row < formulas.size(); ++row) {
    const Formula& formula = formulas[row];
    rows[row] = {next, formula.equation, formula.free};
    next = std::copy_n(formula.parameters, formula.numbers(), next);
  }
  return own;
}

void parameter_variance(const Formula& formula, std::span<const double> t, double* out) {
  std::fill_n(out, t.size(), 0.0);
  if (formula.free == 0) return;
  equations::All::with(equation_names()[formula.equation].name, [&]<class Equation>(Equation) {
    if constexpr (Equation::has_scalar_form) add_variance<Equation>(formula, t, out);
  });
}

}  // namespace vapora
