// Compiled once for each instruction set, with VAPORA_ISA naming it.
//
// Every input goes through the same instructions, a short tail too, and no lane depends on its
// neighbours, so a result has the same bits wherever it stands in a batch.
#include "curves/kernels.hpp"

#include <bit>
#include <limits>

#include "curves/equations/all.hpp"
#include "simd/batch.hpp"

namespace vapora::VAPORA_ISA {
namespace {

using Real = Batch<double>;
using Mask = Real::batch_bool_type;
using Sloped = Dual<Real, 1>;
constexpr std::size_t lanes = Real::size;
constexpr double nan = std::numeric_limits<double>::quiet_NaN();

std::size_t count_true(const Mask& mask) {
  return static_cast<std::size_t>(std::popcount(mask.mask()));
}
constexpr std::size_t lanes_in(std::size_t left) { return left < lanes ? left : lanes; }

/// A short batch is filled up with NaN, which no kernel counts as out of range.
Real load(const double* x, std::size_t count) {
  if (count == lanes) return Real::load_unaligned(x);
  double buffer[lanes];
  for (std::size_t i = 0; i < lanes; ++i) buffer[i] = i < count ? x[i] : nan;
  return Real::load_unaligned(buffer);
}

void store(const Real& value, double* out, std::size_t count) {
  if (count == lanes) {
    value.store_unaligned(out);
    return;
  }
  double buffer[lanes];
  value.store_unaligned(buffer);
  for (std::size_t i = 0; i < count; ++i) out[i] = buffer[i];
}

/// One curve in each lane.
template <class Equation>
class Lanes {
 public:
  Lanes(CurveRows rows, const std::int64_t* index, std::size_t count) : shifted_(rows.shifted) {
    for (std::size_t i = 0; i < lanes; ++i) {
      rows_[i] = rows.data + static_cast<std::size_t>(index[i < count ? i : 0]) * rows.stride;
    }
    const auto slots = read<slot::low, 2 + Equation::size>();
    low = slots[0];
    high = slots[1];
    for (std::size_t i = 0; i < Equation::size; ++i) k[i] = slots[2 + i];
    if (shifted_) {
      const auto terms = read<slot::shift, 3>();
      shift_ = {terms[0], terms[1], terms[2]};
    }
  }

  /// Loading rows whole and transposing them beats gathering slot by slot.
  template <std::size_t First, std::size_t Count>
  [[nodiscard]] auto read() const {
    std::array<Real, (Count + lanes - 1) / lanes * lanes> slots;
    for (std::size_t s = 0; s < slots.size(); s += lanes) {
      for (std::size_t i = 0; i < lanes; ++i)
        slots[s + i] = Real::load_unaligned(rows_[i] + First + s);
      transpose(&slots[s]);
    }
    return slots;
  }

  template <class Number>
  [[nodiscard]] Number log_pressure(const Temperature<Number>& t) const {
    const Number plain = Equation::log_pressure(t, k);
    return shifted_ ? plain + (shift_[0] + shift_[1] / t.value + shift_[2] * t.log) : plain;
  }

  [[nodiscard]] Sloped with_slope(const Real& t) const {
    return log_pressure(Temperature<Sloped>::of({t, {Real(1.0)}}));
  }

  /// Blanks the values at temperatures out of range, and counts those that a curve was asked for.
  [[nodiscard]] Real restrict(const Real& value, const Real& t, std::size_t& outside) const {
    const Mask inside = (t > low) & (t <= high);
    if (xsimd::all(inside)) return value;
    outside += count_true((t <= low) | (t > high));
    return xsimd::select(inside, value, Real(nan));
  }

  Real low, high;
  std::array<Real, Equation::size> k;

 private:
  std::array<const double*, lanes> rows_;
  std::array<Real, 3> shift_{};
  bool shifted_;
};

struct Pressure {
  template <class Curves>
  static Real at(const Curves& curves, const Temperature<Real>& t, std::size_t& outside) {
    return curves.restrict(exp(curves.log_pressure(t)), t.value, outside);
  }
  template <class Curves>
  static Real of(const Curves& curves, const Real& t, std::size_t& outside) {
    return at(curves, Temperature<Real>::of(t), outside);
  }
};

/// Clausius-Clapeyron, with a change in compressibility of 1.
struct Enthalpy {
  template <class Curves>
  static Real of(const Curves& curves, const Real& t, std::size_t& outside) {
    return curves.restrict(gas_constant * t * t * curves.with_slope(t).slopes[0], t, outside);
  }
};

/// Newton's method in 1/T, where ln P is nearly straight. A step that leaves the bracket bisects.
struct Inverse {
  template <class Equation>
  static Real of(const Lanes<Equation>& curves, const Real& pressure, std::size_t& outside) {
    constexpr double rounding = 1e-13;  // So that the pressure at the very end has an answer.
    constexpr double last_step = 1e-8;  // The error left is of the order of its square.
    const auto ends = curves.template read<slot::usual, 3>();
    const Real target = log(pressure);
    const Mask inside =
        (target > ends[slot::log_low]) & (target <= ends[slot::log_high] + rounding);
    outside += count_true(~(inside | xsimd::isnan(pressure) | xsimd::isnan(curves.low)));

    Real low = curves.low;
    Real high = curves.high;
    Real t = Equation::guess(target, ends[slot::usual], curves.k);
    t = xsimd::select((t > low) & (t <= high), t, ends[slot::usual]);
    Mask busy = inside;
    for (int step = 0; step < 100 && xsimd::any(busy); ++step) {
      const Sloped here = curves.with_slope(t);
      const Real excess = here.value - target;
      const Real steepness = here.slopes[0] * t;
      high = xsimd::select(excess > 0.0, t, high);
      low = xsimd::select(excess > 0.0, low, t);
      const Real newton = t - t * excess / (steepness + excess);
      const Mask bracketed = (newton >= low) & (newton <= high);
      const Mask done =
          (bracketed & (abs(newton - t) <= last_step * t)) | (high - low <= 1e-15 * t);
      t = xsimd::select(busy, xsimd::select(bracketed, newton, 0.5 * (low + high)), t);
      busy = busy & ~done;
    }
    return xsimd::select(inside, t, Real(nan));
  }
};

template <class Equation, class Quantity>
VAPORA_FLATTEN std::size_t pairs(CurveRows rows, const std::int64_t* index, const double* x,
                                 double* out, std::size_t count) {
  std::size_t outside = 0;
  for (std::size_t i = 0; i < count; i += lanes) {
    const std::size_t n = lanes_in(count - i);
    store(Quantity::of(Lanes<Equation>(rows, index + i, n), load(x + i, n), outside), out + i, n);
  }
  return outside;
}

template <class Equation>
VAPORA_FLATTEN std::size_t pressure_grid(CurveRows rows, std::size_t curves, const double* t,
                                         std::size_t count, double* out, std::size_t out_stride) {
  std::array<Temperature<Real>, Kernels::grid_width / lanes> grid;
  for (std::size_t i = 0; i < count; i += lanes) {
    grid[i / lanes] = Temperature<Real>::of(load(t + i, lanes_in(count - i)));
  }
  std::size_t outside = 0;
  for (std::size_t c = 0; c < curves; ++c, out += out_stride) {
    const auto index = static_cast<std::int64_t>(c);
    const Lanes<Equation> curve(rows, &index, 1);
    for (std::size_t i = 0; i < count; i += lanes) {
      store(Pressure::at(curve, grid[i / lanes], outside), out + i, lanes_in(count - i));
    }
  }
  return outside;
}

template <class Equation>
Mask rises_at(const Lanes<Equation>& curves, const Real& t) {
  const Sloped here = curves.with_slope(t);
  return (t > curves.low) & (t <= curves.high) & (here.slopes[0] > 0.0) &
         xsimd::isfinite(here.value);
}

/// Walks from a rising point towards `end` by `factor`, and bisects where the curve stops rising.
template <class Equation>
Real last_rising(const Lanes<Equation>& curves, Real good, const Real& end, double factor) {
  Real bad = Real(nan);
  for (Mask walking = ~xsimd::isnan(good); xsimd::any(walking);) {
    const Real next =
        factor > 1.0 ? xsimd::min(good * factor, end) : xsimd::max(good * factor, end);
    const Mask rises = rises_at(curves, next);
    bad = xsimd::select(walking & ~rises, next, bad);
    good = xsimd::select(walking & rises, next, good);
    walking = walking & rises & (next != end);
  }
  for (int step = 0; step < 44 && !xsimd::all(xsimd::isnan(bad)); ++step) {
    const Real middle = 0.5 * (good + bad);
    const Mask rises = rises_at(curves, middle);
    good = xsimd::select(rises, middle, good);
    bad = xsimd::select(rises, bad, middle);
  }
  return good;
}

/// Where no usual temperature is given: the first of a few likely ones at which the curve rises.
template <class Equation>
Real find_usual(const Lanes<Equation>& curves, Real usual) {
  const Real span = xsimd::min(curves.high - curves.low, Real(500.0));
  const Mask unknown = xsimd::isnan(usual);
  usual = xsimd::select(rises_at(curves, usual), usual, Real(nan));
  for (const double share : {0.7, 0.35, 1.4, 0.15, 2.8, 0.05}) {
    const Mask wanted = unknown & xsimd::isnan(usual) & ~xsimd::isnan(span);
    if (xsimd::none(wanted)) break;
    const Real t = curves.low + share * span;
    usual = xsimd::select(wanted & rises_at(curves, t), t, usual);
  }
  return usual;
}

template <class Equation>
void find_ranges(double* data, std::size_t stride, bool shifted, std::size_t count) {
  std::int64_t index[lanes];
  for (std::size_t i = 0; i < lanes; ++i) index[i] = static_cast<std::int64_t>(i);
  for (std::size_t first = 0; first < count; first += lanes, data += lanes * stride) {
    const std::size_t n = lanes_in(count - first);
    const Lanes<Equation> curves({data, stride, shifted}, index, n);
    const Real usual = find_usual(curves, curves.template read<slot::usual, 1>()[0]);
    const Real lowest = xsimd::min(xsimd::max(curves.low * (1.0 + 1e-15), Real(0.01)), usual);
    Real low = curves.low;
    Real high = curves.high;
    if (Equation::may_turn || shifted) {
      const Real reached = last_rising(curves, usual, lowest, 1.0 / 1.08);
      low = xsimd::select(reached > lowest, reached, low);
      high = last_rising(curves, usual, high, 1.08);
    }
    const auto write = [&](std::size_t where, const Real& value) {
      double buffer[lanes];
      xsimd::select(xsimd::isnan(usual), usual, value).store_unaligned(buffer);
      for (std::size_t i = 0; i < n; ++i) data[i * stride + where] = buffer[i];
    };
    write(slot::log_low, curves.with_slope(xsimd::max(low, lowest)).value - 1e-13);
    write(slot::log_high, curves.with_slope(high).value);
    write(slot::usual, usual);
    write(slot::low, low);
    write(slot::high, high);
  }
}

}  // namespace

Kernels kernels_for(std::string_view equation) {
  Kernels kernels;
  equations::All::with(equation, [&kernels]<class Equation>(Equation) {
    kernels = {pairs<Equation, Pressure>, pairs<Equation, Enthalpy>, pairs<Equation, Inverse>,
               pressure_grid<Equation>, find_ranges<Equation>};
  });
  return kernels;
}

}  // namespace vapora::VAPORA_ISA
