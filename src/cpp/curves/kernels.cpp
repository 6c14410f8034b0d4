// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Every input goes through the same instructions, a short tail too, and no lane depends on its
// neighbours, so a result has the same bits wherever it stands in a batch.
#include "curves/kernels.hpp"

#include <utility>

#include "curves/block.hpp"
#include "curves/equations/all.hpp"
#include "curves/lanes.hpp"
#include "curves/ranges.hpp"

namespace vapora::VAPORA_ISA {
namespace {

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Real, Block::batches> logs;
  for (Block block(pairs); block.advance();) {
    block.for_each_batch([&](auto b) { logs[b] = logarithm(block.input(b)); });
    block.for_each_batch([&](auto b) {
      const Temperature<Real> here{block.input(b), logs[b]};
      const Lanes<Equation> curves(pairs.rows, block.index(b));
      logs[b] = curves.restrict(curves.log_pressure(here), here.value, outside);
    });
    block.for_each_batch([&](auto b) { block.output(b, exponential(logs[b])); });
  }
  return outside;
}

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_grid(CurveRows rows, std::size_t curves, const double* t,
                                         std::size_t count, double* out, std::size_t out_stride) {
  std::array<Temperature<Real>, Kernels::grid_width / lanes> grid;
  for (std::size_t i = 0; i < count; i += lanes) {
    grid[i / lanes] = with_log(load(t + i, lanes_in(count - i)));
  }
  std::size_t outside = 0;
  for (std::size_t c = 0; c < curves; ++c, out += out_stride) {
    constexpr std::int64_t same[lanes] = {};
    const Lanes<Equation> curve({rows.data + c * slot::stride<Equation>, rows.shifted}, same);
    const auto log_pressure = [&](std::size_t i) {
      const Temperature<Real>& here = grid[i / lanes];
      return curve.restrict(curve.log_pressure(here), here.value, outside);
    };
    // The equation runs a batch ahead, so that its division overlaps with the exponential.
    Real ahead = log_pressure(0);
    std::size_t i = 0;
    for (; i + lanes < count; i += lanes) {
      exponential(std::exchange(ahead, log_pressure(i + lanes))).store_unaligned(out + i);
    }
    store(exponential(ahead), out + i, count - i);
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
    return count_true(~(busy | xsimd::isnan(pressure) | xsimd::isnan(curves.low)));
  }

  void guess() {
    const Real x = Equation::guess(target, curves.usual, curves.k);
    t.value = xsimd::select((x > curves.low) & (x <= curves.high), x, curves.usual);
    t.value = xsimd::select(busy, t.value, Real(nan));
  }

  void step() {
    constexpr double last_step = 1e-8;  // The error left is of the order of its square.
    Real& low = curves.low;
    Real& high = curves.high;
    const Real x = t.value;
    const Sloped here = curves.with_slope(t);
    const Real excess = here.value - target;
    high = xsimd::select(excess > 0.0, x, high);
    low = xsimd::select(excess > 0.0, low, x);
    const Real newton = x - x * excess / (here.slopes[0] + excess);
    const Mask bracketed = (newton >= low) & (newton <= high);
    const Mask done = (bracketed & (abs(newton - x) <= last_step * x)) | (high - low <= 1e-15 * x);
    t.value = xsimd::select(busy, xsimd::select(bracketed, newton, 0.5 * (low + high)), x);
    busy = busy & ~done;
  }
};

template <class Equation>
VAPORA_FLATTEN std::size_t temperature_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Search<Equation>, Block::batches> searches;
  for (Block block(pairs); block.advance();) {
    const auto for_each_busy = [&](auto work) {
      bool any = false;
      block.for_each_batch([&](auto b) {
        if (xsimd::none(searches[b].busy)) return;
        work(searches[b]);
        any = true;
      });
      return any;
    };
    block.for_each_batch([&](auto b) { searches[b].target = logarithm(block.input(b)); });
    block.for_each_batch(
        [&](auto b) { outside += searches[b].start(pairs.rows, block.index(b), block.input(b)); });
    block.for_each_batch([&](auto b) { searches[b].guess(); });
    for (int step = 0; step < 100; ++step) {
      if (!for_each_busy([](auto& search) { search.t.log = logarithm(search.t.value); })) break;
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
