// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Every input goes through the same instructions, a short tail too, and no lane depends on its
// neighbours, so a result has the same bits wherever it stands in a batch.
#include "curves/kernels.hpp"

#include <array>
#include <span>
#include <utility>

#include "curves/equations/all.hpp"
#include "curves/lanes.hpp"
#include "curves/pair_run.hpp"
#include "curves/ranges.hpp"
#include "curves/search.hpp"

namespace vapora::VAPORA_ISA {
namespace {

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Real, PairRun::batches> logs{};
  for (PairRun run(pairs); run.advance();) {
    run.for_each_batch([&](auto b) {
      logs[b] = with_log(run.input(b)).log;
      run.expect_slot<Equation>(b, slot::low);
    });
    run.for_each_batch([&](auto b) {
      const Temperature<Real> here{run.input(b), logs[b]};
      const Lanes<Equation> curves(pairs.rows, run.index(b));
      logs[b] = curves.restrict(curves.log_pressure(here), here.value, outside);
    });
    run.for_each_bundle([&](auto first) {
      Bundle bundle;
      unrolled<interleaved>([&](auto i) { bundle[i] = logs[first + i]; });
      exponentiate(bundle);
      unrolled<interleaved>([&](auto i) {
        if (run.has(first + i)) run.output(first + i, bundle[i]);
      });
    });
  }
  return outside;
}

/// One curve's pressures, whether or not the temperatures are in its range.
template <class Equation>
void fill_row(const Lanes<Equation>& curve, const Temperature<Real>* grid, const Real* inverses,
              std::size_t count, double* out) {
  for (std::size_t first = 0; first < count; first += interleaved * lanes) {
    Bundle bundle = curve.log_pressures(grid + first / lanes, inverses + first / lanes);
    exponentiate(bundle);
    const bool whole = first + interleaved * lanes <= count;
    unrolled<interleaved>([&](auto i) {
      const std::size_t at = first + i * lanes;
      if (whole || at < count) store(bundle[i], out + at, whole ? lanes : lanes_in(count - at));
    });
  }
}

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_grid(Grid job) {
  const auto [rows, curves, t, count, first_out, out_stride, out_rows] = job;
  static_assert(Grid::most_temperatures % (interleaved * lanes) == 0);
  std::array<Temperature<Real>, Grid::most_temperatures / lanes> grid;
  std::array<Real, Grid::most_temperatures / lanes> inverses;
  Real lowest = Range().high;  // In each lane. A NaN counts as 0 K, which is out of every range.
  Real highest = 0.0;
  for (std::size_t i = 0; i < count || i % (interleaved * lanes) != 0; i += lanes) {
    const Real here = i < count ? load(t + i, lanes_in(count - i), t[0]) : Real(t[0]);
    grid[i / lanes] = with_log(here);
    if (rows.shifted) inverses[i / lanes] = 1.0 / here;
    lowest = xsimd::select(here >= lowest, lowest, xsimd::select(here > 0.0, here, Real(0.0)));
    highest = xsimd::select(here > highest, here, highest);
  }

  std::size_t outside = 0;
  for (std::size_t c = 0; c < curves; ++c) {
    double* out =
        first_out + out_stride * (out_rows != nullptr ? static_cast<std::size_t>(out_rows[c]) : c);
    static constexpr std::int64_t same[lanes] = {};
    const Lanes<Equation> curve(rows.from(c, slot::stride<Equation>), same);
    fill_row(curve, grid.data(), inverses.data(), count, out);
    if (xsimd::all((curve.low < lowest) & (curve.high >= highest))) continue;
    for (std::size_t i = 0; i < count; i += lanes) {
      const std::size_t n = lanes_in(count - i);
      store(curve.restrict(load(out + i, n), load(t + i, n), outside), out + i, n);
    }
  }
  return outside;
}

template <class Equation, bool WithSlope>
VAPORA_FLATTEN void trace(CurveRows rows, std::uint32_t block, Run& run) {
  const std::size_t count = run.count;
  const std::size_t stretch = run.is_of_one_curve ? count : lanes;  // That has the same curves.
  for (std::size_t first = 0; first < count; first += stretch) {
    std::int64_t index[lanes];
    std::uint64_t own = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Place place = run.places[first + lane];
      index[lane] = place.block == block ? place.curve : 0;
      own |= std::uint64_t{place.block == block} << lane;
    }
    if (own == 0) continue;
    const Lanes<Equation> curves(rows, index);
    const Mask is_own = Mask::from_mask(own);
    const auto write = [&](const Real& value, double* to) {
      const bool is_whole = own == (std::uint64_t{1} << lanes) - 1;
      (is_whole ? value : xsimd::select(is_own, value, Real::load_aligned(to))).store_aligned(to);
    };
    for (std::size_t i = first; i < first + stretch; i += lanes) {
      const Temperature<Real> here{Real::load_aligned(run.t + i),
                                   Real::load_aligned(run.log_t + i)};
      const auto inverse = [&] { return Real::load_aligned(run.inverse_t + i); };
      if constexpr (WithSlope) {
        const Sloped found = curves.with_slope(here, inverse);
        write(found.value, run.log_p + i);
        write(found.slopes[0], run.slope + i);
      } else {
        write(curves.log_pressure(here, inverse), run.log_p + i);
      }
    }
  }
}

template <class Equation>
VAPORA_FLATTEN std::size_t temperature_pairs(Pairs pairs) {
  std::size_t outside = 0;
  std::array<Search<Equation>, PairRun::batches> searches;
  for (PairRun run(pairs); run.advance();) {
    run.for_each_batch([&](auto b) {
      searches[b].aim_at(run.input(b));
      run.expect_slot<Equation>(b, slot::low);
    });
    run.for_each_batch([&](auto b) { searches[b].fetch(pairs.rows, run.index(b)); });
    run.for_each_batch([&](auto b) { searches[b].guess_roughly(); });
    run.for_each_batch([&](auto b) { searches[b].guess(); });
    run.for_each_batch([&](auto b) { searches[b].start(); });
    std::array<std::size_t, PairRun::batches> busy;
    std::size_t count = 0;
    run.for_each_batch([&](auto b) {
      if (!searches[b].step()) return;
      outside += searches[b].drop_unreachable(pairs.rows, run.index(b), run.input(b));
      busy[count++] = b;
    });
    for (int step = 1; count > 0 && step < 100; ++step) {
      const std::span before(busy.data(), std::exchange(count, 0));
      for (const std::size_t b : before) {
        if (searches[b].goes_on() && searches[b].step()) busy[count++] = b;
      }
    }
    run.for_each_batch([&](auto b) { run.output(b, searches[b].temperature()); });
  }
  return outside;
}

}  // namespace

Kernels kernels_for(std::string_view equation) {
  Kernels kernels;
  equations::All::with(equation, [&kernels]<class Equation>(Equation) {
    kernels = {pressure_pairs<Equation>, temperature_pairs<Equation>, pressure_grid<Equation>,
               trace<Equation, false>,   trace<Equation, true>,       find_ranges<Equation>};
  });
  return kernels;
}

}  // namespace vapora::VAPORA_ISA
