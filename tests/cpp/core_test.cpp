// The core without Python: it reads SMILES, and evaluates curves and a network, in the widest
// instruction set that it finds. The expected values come from the standard library.
#include <array>
#include <cmath>
#include <iostream>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "curves/curve_set.hpp"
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
NetworkModel counting_network() {
  constexpr std::size_t width = NetworkShape::width;
  static const std::vector<float> zeros(4 * width * width + 1'024, 0.0F);
  static const std::vector<float> ones(width, 1.0F);
  const auto none = [](std::size_t size) { return std::span(zeros).first(size); };
  const NetworkModel::Tensors tensors{
      {"embedding", none(NetworkShape::traits * width)},
      {"readout", none(width * width)},
      {"readout bias", ones},
      {"hidden", none(NetworkShape::pooled_width * 2 * width)},
      {"hidden bias", none(2 * width)},
      {"output", none(2 * width)},
      {"output bias", none(1)},
      {"size", ones},
      {"size bias", none(1)},
  };
  return {std::span(&tensors, 1), {.layers = 0, .outputs = 1}, {}, {6, 8}};
}

void test_structures() {
  const std::array<std::string_view, 4> texts{"CCO", "c1ccc2ccccc2c1", "[Na+].[Cl-]", "C1CC"};
  const NetworkModel network = counting_network();
  std::array<Descriptors, 4> found{};
  std::array<MessageCode, 4> refusals{};
  std::array<MessageCode, 4> refused{};
  std::array<MessageCode, 4> cautions{};
  std::vector<double> values(texts.size() * network.columns());
  const ModelOutput job{&network, values.data(), refused.data(), cautions.data()};
  const auto messages =
      screen(texts, [](const auto& rows) { return Normalizer::result_type(rows.size()); },
             {found.data(), refusals.data(), {job}, false}, {2, {}});
  const auto reason = [&](std::size_t row) {
    return messages[static_cast<std::size_t>(refusals[row])];
  };

  expect(is_near(found[0].molar_mass, 46.069, 1e-5), "the molar mass of ethanol");
  expect(is_near(found[1].molar_mass, 128.174, 1e-5), "the molar mass of naphthalene");
  expect(reason(2).starts_with("a salt"), "a salt is refused");
  expect(reason(3).ends_with("is never closed"), "an open ring is refused");
  const double size = values[network.columns() + network.size_column(0)];
  expect(is_near(size, 10 * 64 * 2.0 / 3, 1e-4), "the network sums over naphthalene's atoms");
}

void test_curves() {
  const auto log_pressure = [](std::size_t curve, double t) {
    if (curve == 0) return std::log(101'325.0) + 9 * (t - 350) / (t - 40) - std::log(t / 350);
    return 20.8 - 2790 / (t - 52);
  };
  const std::array antoine{20.8, 2790.0, -52.0};
  const std::array moller{350.0, 9.0, -1.0, 40.0};
  const std::array<std::int64_t, 1> first{0};
  const std::array<std::int64_t, 1> second{1};
  const std::array<Block::Definition, 2> blocks{
      {{"antoine", antoine, second}, {"moller", moller, first}}};
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const std::array is_void{false, false};
  const std::array unknown{nan, nan};
  CurveTerms terms;
  terms.is_void = is_void;
  terms.t_branch = terms.t_max = unknown;
  const CurveSet curves(blocks, terms, {});

  std::vector<double> t(201);
  std::iota(t.begin(), t.end(), 250.0);
  std::vector<double> p(2 * t.size());
  std::vector<double> h(p.size());
  std::vector<double> back(p.size());
  std::vector<std::int64_t> index(p.size(), 1);
  std::fill_n(index.begin(), t.size(), 0);
  curves.grid(Quantity::pressure, t, p.data(), {});
  curves.grid(Quantity::enthalpy, t, h.data(), {});
  curves.pairs(Quantity::temperature, index, p.data(), back.data(), {});
  for (std::size_t i = 0; i < p.size(); ++i) {
    const std::size_t curve = i / t.size();
    const double x = t[i % t.size()];
    const double slope = (log_pressure(curve, x + 1e-3) - log_pressure(curve, x - 1e-3)) / 2e-3;
    expect(is_near(p[i], std::exp(log_pressure(curve, x))), "a pressure");
    expect(is_near(h[i], gas_constant * x * x * slope, 1e-8), "an enthalpy");
    expect(is_near(back[i], x), "a boiling temperature");
  }
  expect(std::isnan(curves.single(Quantity::pressure, 30)), "no pressure below the pole");
}

}  // namespace

int main() {
  test_structures();
  test_curves();
  std::cout << name_of(chosen_instruction_set()) << " on " << xsimd::best_arch::name() << ": "
            << failures << " failures\n";
  return failures == 0 ? 0 : 1;
}
