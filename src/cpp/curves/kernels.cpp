// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Every input goes through the same instructions, a short tail too, and no lane depends on its
// neighbours, so a result has the same bits wherever it stands in a batch.
#include "curves/kernels.hpp"

#include <array>
#include <cmath>

#include "curves/block.hpp"
#include "curves/equations/all.hpp"
#include "curves/lanes.hpp"
#include "curves/ranges.hpp"

namespace vapora::VAPORA_ISA {
namespace {

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Real, Block::batches> logs{};
  for (Block block(pairs); block.advance();) {
    block.for_each_batch([&](auto b) {
      logs[b] = with_log(block.input(b)).log;
      block.expect_slot<Equation>(b, slot::low);
    });
    block.for_each_batch([&](auto b) {
      const Temperature<Real> here{block.input(b), logs[b]};
      const Lanes<Equation> curves(pairs.rows, block.index(b));
      logs[b] = curves.restrict(curves.log_pressure(here), here.value, outside);
    });
    block.for_each_rank([&](auto first) {
      Rank rank;
      unrolled<abreast>([&](auto i) { rank[i] = logs[first + i]; });
      exponentiate(rank);
      unrolled<abreast>([&](auto i) {
        if (block.has(first + i)) block.output(first + i, rank[i]);
      });
    });
  }
  return outside;
}

/// One curve's pressures, whether or not the temperatures are in its range.
template <class Equation>
void fill_row(const Lanes<Equation>& curve, const Temperature<Real>* grid, std::size_t count,
              double* out) {
  for (std::size_t first = 0; first < count; first += abreast * lanes, grid += abreast) {
    Rank rank;
    unrolled<abreast>([&](auto i) { rank[i] = curve.log_pressure(grid[i]); });
    exponentiate(rank);
    const bool whole = first + abreast * lanes <= count;
    unrolled<abreast>([&](auto i) {
      const std::size_t at = first + i * lanes;
      if (whole || at < count) store(rank[i], out + at, whole ? lanes : lanes_in(count - at));
    });
  }
}

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_grid(CurveRows rows, std::size_t curves, const double* t,
                                         std::size_t count, double* out, std::size_t out_stride) {
  std::array<Temperature<Real>, Kernels::grid_width / lanes> grid;
  for (std::size_t i = 0; i < count || i % (abreast * lanes) != 0; i += lanes) {
    grid[i / lanes] = with_log(i < count ? load(t + i, lanes_in(count - i)) : Real(nan));
  }
  double lowest = t[0];
  double highest = t[0];
  for (std::size_t i = 0; i < count; ++i) {
    if (t[i] < lowest || std::isnan(t[i])) lowest = t[i];
    if (t[i] > highest) highest = t[i];
  }

  std::size_t outside = 0;
  for (std::size_t c = 0; c < curves; ++c, out += out_stride) {
    constexpr std::int64_t same[lanes] = {};
    const Lanes<Equation> curve({rows.data + c * slot::stride<Equation>, rows.shifted}, same);
    fill_row(curve, grid.data(), count, out);
    if (xsimd::all((curve.low < lowest) & (curve.high >= highest))) continue;
    for (std::size_t i = 0; i < count; i += lanes) {
      const std::size_t n = lanes_in(count - i);
      store(curve.restrict(load(out + i, n), grid[i / lanes].value, outside), out + i, n);
    }
  }
  return outside;
}

/// Clausius-Clapeyron, with a change in compressibility of 1.
template <class Equation>
VAPORA_FLATTEN std::size_t enthalpy_pairs(Pairs pairs) {
  std::size_t outside = 0;
  for (Block block(pairs); block.advance();) {
    block.for_each_batch([&](auto b) {
      const Lanes<Equation> curves(pairs.rows, block.index(b));
      const auto here = with_log(block.input(b));
      const Real enthalpy = gas_constant * here.value * curves.with_slope(here).slopes[0];
      block.output(b, curves.restrict(enthalpy, here.value, outside));
    });
  }
  return outside;
}

/// Newton's method in 1/T, where ln P is nearly straight. A step that leaves the bracket bisects.
template <class Equation>
struct Search {
  Lanes<Equation> curves;  ///< Their range narrows to the bracket.
  Real target;             ///< ln P
  Temperature<Real> t;
  Mask busy;

  /// Returns how many of the pressures lie outside their curve's range.
  std::size_t start(CurveRows rows, const std::int64_t* index, const Real& pressure) {
    constexpr double rounding = 1e-13;  // So that the pressure at the very end has an answer.
    curves.fetch(rows, index);
    const auto ends = read<Equation, slot::log_low, 2>(rows, index);
    busy = (target > ends[0]) & (target <= ends[1] + rounding);
    if (xsimd::all(busy)) [[likely]]
      return 0;
    return count_true(~(busy | xsimd::isnan(pressure) | xsimd::isnan(curves.low)));
  }

  void guess() { t.value = Equation::guess(target, curves.usual, curves.k); }
  void refine() { t.value = Equation::refine(target, t, curves.k); }

  void enter_range() {
    const Mask inside = (t.value > curves.low) & (t.value <= curves.high);
    if (xsimd::all(inside & busy)) [[likely]]
      return;
    t.value = xsimd::select(busy, xsimd::select(inside, t.value, curves.usual), Real(nan));
  }

  void step() {
    constexpr double last_step = 1e-8;  // The error left is of the order of its square.
    Real& low = curves.low;
    Real& high = curves.high;
    const Real x = t.value;
    const Sloped here = curves.with_slope(t);
    const Real excess = here.value - target;
    const Real newton = x - x * excess / (here.slopes[0] + excess);
    high = xsimd::select(excess > 0.0, x, high);
    low = xsimd::select(excess > 0.0, low, x);
    const Mask bracketed = (newton >= low) & (newton <= high);
    const Mask converged = bracketed & (abs(newton - x) <= last_step * x);
    if (xsimd::all(converged & busy)) {
      t.value = newton;
      busy = Mask(false);
      return;
    }
    t.value = xsimd::select(busy, xsimd::select(bracketed, newton, 0.5 * (low + high)), x);
    busy = busy & ~(converged | (high - low <= 1e-15 * x));
  }
};

template <class Equation>
VAPORA_FLATTEN std::size_t temperature_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Search<Equation>, Block::batches> searches;
  for (Block block(pairs); block.advance();) {
    const auto for_each_search = [&](auto step) {
      block.for_each_batch([&](auto b) { step(searches[b]); });
    };
    const auto for_each_busy = [&](auto step) {
      bool any = false;
      for_each_search([&](auto& search) {
        if (xsimd::none(search.busy)) return;
        step(search);
        any = true;
      });
      return any;
    };
    const auto take_log = [](auto& search) { search.t = with_log(search.t.value); };

    block.for_each_batch([&](auto b) {
      searches[b].target = logarithm(block.input(b));
      block.expect_slot<Equation>(b, slot::low);
      block.expect_slot<Equation>(b, slot::log_low);
    });
    block.for_each_batch(
        [&](auto b) { outside += searches[b].start(pairs.rows, block.index(b), block.input(b)); });
    for_each_search([](auto& search) { search.guess(); });
    if constexpr (Refining<Equation>) {
      for_each_search(take_log);
      for_each_search([](auto& search) { search.refine(); });
    }
    for_each_search([](auto& search) { search.enter_range(); });
    for (int step = 0; step < 100 && for_each_busy(take_log); ++step) {
      for_each_busy([](auto& search) { search.step(); });
    }
    block.for_each_batch([&](auto b) { block.output(b, searches[b].t.value); });
  }
  return outside;
}

}  // namespace

Kernels kernels_for(std::string_view equation) {
  Kernels kernels;
  equations::All::with(equation, [&kernels]<class Equation>(Equation) {
    kernels = {pressure_pairs<Equation>, enthalpy_pairs<Equation>, temperature_pairs<Equation>,
               pressure_grid<Equation>, find_ranges<Equation>};
  });
  return kernels;
}

}  // namespace vapora::VAPORA_ISA
