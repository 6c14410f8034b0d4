// The core without Python: it reads SMILES, and evaluates curves and a network, in the widest
// instruction set that it finds. The expected values come from the standard library.
#include <array>
#include <cmath>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

#include "curves/curve_set.hpp"
#include "curves/equation.hpp"
#include "network/network_model.hpp"
#include "screening/screen.hpp"
#include "simd/dispatch.hpp"

namespace {

using namespace vapora;

int failures = 0;

void expect(bool holds, std::string_view what) {
  if (holds) return;
  std::cerr << "Failed: " << what << '\n';
  ++failures;
}

bool is_near(double found, double expected, double tolerance = 1e-11) {
  return std::abs(found / expected - 1) < tolerance;
}

/// Every atom's share is then hard_swish(1), which is 2 / 3, and the size is the sum of those.
NetworkModel counting_network(std::size_t width) {
  const std::vector<float> zeros(2 * width * width, 0.0F);
  const std::vector<float> ones(width, 1.0F);
  const auto none = [&](std::size_t size) { return std::span(zeros).first(size); };
  const NetworkModel::Tensors tensors{
      {"embedding", none(width)},   {"readout", none(width * width)},
      {"readout bias", ones},       {"hidden", none(2 * width * width)},
      {"hidden bias", none(width)}, {"output", none(width)},
      {"output bias", none(1)},     {"size", ones},
      {"size bias", none(1)},
  };
  return {std::span(&tensors, 1), {0, width, width, {"element=C"}, {}, {}, {"tb"}, {}, {6, 8}}};
}

void test_structures() {
  const std::array<Structure, 4> structures{
      {{"CCO", {}}, {"c1ccc2ccccc2c1", {}}, {"[Na+].[Cl-]", {}}, {"C1CC", {}}}};
  const NetworkModel network = counting_network(40);
  const std::array<const Model*, 1> models{&network};
  const auto leave_alone = [](const auto& rows) { return std::vector<Rewritten>(rows.size()); };
  const Screening found = screen(structures, leave_alone, models, Skip::never, {2, {}});

  expect(is_near(found.molar_masses[0], 46.069, 1e-5), "the molar mass of ethanol");
  expect(is_near(found.molar_masses[1], 128.174, 1e-5), "the molar mass of naphthalene");
  expect(found.reason[2].flags == flag::salt, "a salt is refused");
  expect(found.reason[3].text->ends_with("is never closed"), "an open ring is refused");
  const double size = found.values(0)[network.columns() + network.column_of("size").value_or(0)];
  expect(is_near(size, 10 * 40 * 2.0 / 3, 1e-4), "the network sums over naphthalene's atoms");
}

void test_curves() {
  const auto log_pressure = [](std::size_t curve, double t) {
    if (curve == 0) return std::log(101'325.0) + 9 * (t - 350) / (t - 40) - std::log(t / 350);
    return 20.8 - 2790 / (t - 52);
  };
  const std::array antoine{20.8, 2790.0, -52.0};
  const std::array moller{350.0, 9.0, -1.0, 40.0};
  const std::array formulas{Formula{moller.data(), equation_named("moller")},
                            Formula{antoine.data(), equation_named("antoine")}};
  CurveTable table(Formulas::unset(2));
  std::ranges::copy(formulas, table.formulas.edit());
  table.spread = Column<Spread>(2, {0.1, 0, 0, 1});
  const CurveSet curves(table, Wording({}), {});

  std::vector<double> t(201);
  std::iota(t.begin(), t.end(), 250.0);
  std::vector<double> p(2 * t.size());
  std::vector<double> h(p.size());
  std::vector<double> back(p.size());
  std::vector<std::int64_t> index(p.size(), 1);
  std::fill_n(index.begin(), t.size(), 0);
  std::vector<double> low(p.size());
  std::vector<double> high(p.size());
  curves.answer({Quantity::pressure}, {t}, {p.data()}, {});
  curves.answer({Quantity::ideal_enthalpy}, {t}, {h.data()}, {});
  curves.answer({Quantity::temperature}, {p, index.data()}, {back.data()}, {});
  curves.answer({Quantity::interval, 0.5}, {t}, {low.data(), high.data()}, {});
  for (std::size_t i = 0; i < p.size(); ++i) {
    const std::size_t curve = i / t.size();
    const double x = t[i % t.size()];
    const double slope = (log_pressure(curve, x + 1e-3) - log_pressure(curve, x - 1e-3)) / 2e-3;
    expect(is_near(p[i], std::exp(log_pressure(curve, x))), "a pressure");
    expect(is_near(h[i], gas_constant * x * x * slope, 1e-8), "an enthalpy");
    expect(is_near(back[i], x), "a boiling temperature");
    // With one degree of freedom, the quartiles lie one scale either side.
    expect(is_near(low[i], p[i] * std::exp(-0.1), 1e-6), "an interval's low end");
    expect(is_near(high[i], p[i] * std::exp(0.1), 1e-6), "an interval's high end");
  }
  const std::array below_the_pole{30.0};
  curves.answer({Quantity::pressure}, {below_the_pole}, {p.data()}, {});
  expect(std::isnan(p[0]), "no pressure below the pole");
}

}  // namespace

int main() {
  test_structures();
  test_curves();
  std::cout << name_of(chosen_instruction_set()) << " on " << xsimd::best_arch::name() << ": "
            << failures << " failures\n";
  return failures == 0 ? 0 : 1;
}
