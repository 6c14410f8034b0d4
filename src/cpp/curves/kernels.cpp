// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Every input goes through the same instructions, a short tail too, and no lane depends on its
// neighbours, so a result has the same bits wherever it stands in a batch.
#include "curves/kernels.hpp"

#include <array>
#include <span>
#include <utility>

#include "curves/block.hpp"
#include "curves/equations/all.hpp"
#include "curves/lanes.hpp"
#include "curves/ranges.hpp"
#include "curves/search.hpp"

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
    Rank rank = curve.log_pressures(grid);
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
  static_assert(Kernels::grid_width % (abreast * lanes) == 0);
  std::array<Temperature<Real>, Kernels::grid_width / lanes> grid;
  Real lowest = Range().high;  // In each lane. A NaN counts as 0 K, which is out of every range.
  Real highest = 0.0;
  for (std::size_t i = 0; i < count || i % (abreast * lanes) != 0; i += lanes) {
    const Real here = i < count ? load(t + i, lanes_in(count - i), t[0]) : Real(t[0]);
    grid[i / lanes] = with_log(here);
    lowest = xsimd::select(here >= lowest, lowest, xsimd::select(here > 0.0, here, Real(0.0)));
    highest = xsimd::select(here > highest, here, highest);
  }

  std::size_t outside = 0;
  for (std::size_t c = 0; c < curves; ++c, out += out_stride) {
    constexpr std::int64_t same[lanes] = {};
    const Lanes<Equation> curve({rows.data + c * slot::stride<Equation>, rows.shifted}, same);
    fill_row(curve, grid.data(), count, out);
    if (xsimd::all((curve.low < lowest) & (curve.high >= highest))) continue;
    for (std::size_t i = 0; i < count; i += lanes) {
      const std::size_t n = lanes_in(count - i);
      store(curve.restrict(load(out + i, n), load(t + i, n), outside), out + i, n);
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

template <class Equation>
VAPORA_FLATTEN std::size_t temperature_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Search<Equation>, Block::batches> searches;
  for (Block block(pairs); block.advance();) {
    block.for_each_batch([&](auto b) {
      searches[b].aim_at(block.input(b));
      block.expect_slot<Equation>(b, slot::low);
    });
    block.for_each_batch([&](auto b) { searches[b].fetch(pairs.rows, block.index(b)); });
    block.for_each_batch([&](auto b) { searches[b].guess_roughly(); });
    block.for_each_batch([&](auto b) { searches[b].guess(); });
    block.for_each_batch([&](auto b) { searches[b].start(); });
    std::array<std::size_t, Block::batches> busy;
    std::size_t count = 0;
    block.for_each_batch([&](auto b) {
      if (!searches[b].step()) return;
      outside += searches[b].drop_unreachable(pairs.rows, block.index(b), block.input(b));
      busy[count++] = b;
    });
    for (int step = 1; count > 0 && step < 100; ++step) {
      const std::span before(busy.data(), std::exchange(count, 0));
      for (const std::size_t b : before) {
        if (searches[b].goes_on() && searches[b].step()) busy[count++] = b;
      }
    }
    block.for_each_batch([&](auto b) { block.output(b, searches[b].temperature()); });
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
