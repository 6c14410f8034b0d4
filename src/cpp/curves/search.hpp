// Finds the temperatures at which a batch of curves reach their pressures.
#pragma once

#include "curves/lanes.hpp"

namespace vapora::VAPORA_ISA {

/// Newton's method in 1/T, where ln P is nearly straight. A step that leaves the bracket bisects.
template <class Equation>
class Search {
 public:
  void aim_at(const Real& pressure) { target_ = logarithm(pressure); }
  void fetch(CurveRows rows, const std::int64_t* index) { curves_.fetch(rows, index); }
  void guess_roughly() { t_.value = Equation::rough_guess(target_, curves_.t_branch, curves_.k); }
  void guess() { t_.value = Equation::guess(target_, t_.value, curves_.k); }

  void start() {
    const Mask inside = (t_.value > curves_.low) & (t_.value <= curves_.high);
    t_ = with_log(xsimd::select(inside, t_.value, curves_.t_branch));
    busy_ = Mask(true);
  }

  /// Returns whether any lane needs another.
  bool step() {
    constexpr double last_step = 1e-8;  // The error left is of the order of its square.
    Real& low = curves_.low;
    Real& high = curves_.high;
    const Real x = t_.value;
    const Sloped here = curves_.with_slope(t_);
    const Real excess = here.value - target_;
    const Real share = excess / (here.slopes[0] + excess);
    const Real newton = fnma(x, share, x);
    const Mask converged = (abs(share) <= last_step) & (newton >= low) & (newton <= high);
    if (xsimd::all(converged & busy_)) {
      t_.value = newton;
      busy_ = Mask(false);
      return false;
    }
    high = xsimd::select(excess > 0.0, x, high);
    low = xsimd::select(excess > 0.0, low, x);
    const Mask taken = converged | ((newton >= low) & (newton <= high));
    t_ = with_log(xsimd::select(busy_, xsimd::select(taken, newton, 0.5 * (low + high)), x));
    busy_ = busy_ & ~converged;
    return xsimd::any(busy_);
  }

  /// Gives NaN to the pressures that their curve never reaches, and counts them. This waits until
  /// a first step has failed, since it needs a second cache line of each curve.
  std::size_t drop_unreachable(CurveRows rows, const std::int64_t* index, const Real& pressure) {
    constexpr double rounding = 1e-13;  // So that the pressure at the very end has an answer.
    const auto ends = read<Equation, slot::log_low, 2>(rows, index);
    const Mask dropped = busy_ & ~((target_ > ends[0]) & (target_ <= ends[1] + rounding));
    t_.value = xsimd::select(dropped, Real(nan), t_.value);
    busy_ = busy_ & ~dropped;
    return count_true(dropped & ~(xsimd::isnan(pressure) | xsimd::isnan(curves_.t_branch)));
  }

  /// Ends the search where the bracket has closed, and returns whether it goes on anywhere.
  bool goes_on() {
    busy_ = busy_ & (curves_.high - curves_.low > 1e-15 * t_.value);
    return xsimd::any(busy_);
  }

  [[nodiscard]] Real temperature() const { return t_.value; }

 private:
  Lanes<Equation> curves_;  ///< Their range narrows to the bracket.
  Real target_;             ///< ln P
  Temperature<Real> t_;
  Mask busy_;
};

}  // namespace vapora::VAPORA_ISA
