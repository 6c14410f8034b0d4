#include "fit/levenberg_marquardt.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vapora {
namespace {

constexpr int most_iterations = 300;

/// Modified Gram-Schmidt on [J | r]. With the right-hand side among the columns it is as stable as
/// Householder's method (Björck, 1967), and several times as fast as Eigen's on so few columns.
void reduce(Eigen::Ref<Eigen::MatrixXd> system, Square& r, Vector& z) {
  const Eigen::Index n = system.cols() - 1;
  r.setZero(n, n);
  z.setZero(n);
  for (Eigen::Index j = 0; j < n; ++j) {
    const double squared = system.col(j).squaredNorm();
    if (squared == 0) continue;
    r(j, j) = std::sqrt(squared);
    for (Eigen::Index k = j + 1; k <= n; ++k) {
      const double along = system.col(j).dot(system.col(k)) / squared;
      system.col(k) -= along * system.col(j);
      (k < n ? r(j, k) : z(j)) = along * r(j, j);
    }
  }
}

Vector back_substitute(const Square& r, const Vector& z) {
  Vector step = Vector::Zero(z.size());
  for (Eigen::Index j = z.size() - 1; j >= 0; --j) {
    if (r(j, j) != 0) step(j) = -(z(j) + r.row(j).dot(step)) / r(j, j);
  }
  return step;
}

/// Minimises |R step + z|^2 + damping |D step|^2, D being the norms of R's columns.
Vector damped_step(const Square& r, const Vector& z, const Chosen& movable, double damping) {
  if (damping == 0 && movable.all()) return back_substitute(r, z);
  const Eigen::Index n = z.size();
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 2 * most_parameters, most_parameters + 1>
      system;
  system.setZero(2 * n, n + 1);
  system.col(n).head(n) = z;
  for (Eigen::Index j = 0; j < n; ++j) {
    if (!movable(j)) continue;
    system.col(j).head(n) = r.col(j);
    system(n + j, j) = std::sqrt(damping) * r.col(j).norm();
  }
  Square reduced;
  Vector right;
  reduce(system, reduced, right);
  return back_substitute(reduced, right);
}

Vector clamp(const Vector& x, const Unknowns& unknowns) {
  return x.cwiseMax(unknowns.lower).cwiseMin(unknowns.upper);
}

/// The damping after a failed step. It starts where it first affects the least determined unknown.
double raised(double damping, const Square& r) {
  if (damping > 0) return 10 * damping;
  double least = 1;
  for (Eigen::Index j = 0; j < r.cols(); ++j) {
    least = std::fmin(least, r(j, j) * r(j, j) / r.col(j).squaredNorm());
  }
  return std::fmax(0.3 * least, 1e-24);
}

/// All but those that lie on a bound and would go on through it.
Chosen movable_at(const Vector& x, const Vector& gradient, const Unknowns& unknowns) {
  return !((x.array() <= unknowns.lower.array() && gradient.array() > 0) ||
           (x.array() >= unknowns.upper.array() && gradient.array() < 0));
}

}  // namespace

Stop LevenbergMarquardt::minimize(Problem& problem, Unknowns& unknowns, double tolerance) {
  if (!evaluate(problem, clamp(unknowns.x, unknowns), best_)) return Stop::not_allowed;
  if (!solve_linear(problem, unknowns, best_)) return Stop::not_allowed;
  if (is_singular(1e-14)) return Stop::singular;
  const bool inside =
      (best_.x.array() > unknowns.lower.array() && best_.x.array() < unknowns.upper.array()).all();

  Stop stop = unknowns.linear.all() && inside ? Stop::linear : Stop::iterations;
  const bool was_determined = !is_singular(1e-11);
  double damping = 0;
  for (int i = 0; i < most_iterations && stop == Stop::iterations; ++i) {
    const Chosen movable = movable_at(best_.x, best_.r.transpose().lazyProduct(best_.z), unknowns);
    const Vector step = damped_step(best_.r, best_.z, movable, damping);
    const double promised =
        best_.z.squaredNorm() - (best_.r.lazyProduct(step) + best_.z).squaredNorm();
    if (promised <= tolerance * best_.cost || promised < 1e-28) {
      stop = Stop::minimum;
      break;
    }

    // A straight step climbs out of a curved valley. Solving the linear parameters afresh brings
    // it back to the floor, as the inner loop of an inside-outside regression does.
    bool allowed = evaluate(problem, clamp(best_.x + step, unknowns), trial_);
    const auto gain = [&] { return (best_.cost - trial_.cost) / promised; };
    if (allowed && gain() < 0.75) allowed = solve_linear(problem, unknowns, trial_);
    if (allowed && gain() > 0) {
      damping *= gain() > 0.5 ? 0.1 : 2;
      std::swap(best_, trial_);
      if (was_determined && is_singular(1e-11)) stop = Stop::runaway;
    } else {
      damping = raised(damping, best_.r);
    }
  }
  unknowns.x = best_.x;
  return stop;
}

bool LevenbergMarquardt::evaluate(Problem& problem, const Vector& x, State& state) {
  const Eigen::Index rows = problem.residual_count();
  const Eigen::Index size = rows * (x.size() + 1);
  if (storage_.size() < size) storage_.resize(2 * size);
  Eigen::Map<Eigen::MatrixXd> system(storage_.data(), rows, x.size() + 1);
  if (!problem.evaluate(x, system)) return false;
  state.x = x;
  state.cost = system.col(x.size()).squaredNorm();
  reduce(system, state.r, state.z);
  return std::isfinite(state.cost) && state.r.allFinite();
}

bool LevenbergMarquardt::solve_linear(Problem& problem, const Unknowns& unknowns, State& state) {
  if (!unknowns.linear.any()) return true;
  return evaluate(
      problem, clamp(state.x + damped_step(state.r, state.z, unknowns.linear, 0), unknowns), state);
}

/// Whether all but this share of some column of the Jacobian is explained by those before it.
bool LevenbergMarquardt::is_singular(double share) const {
  return (best_.r.diagonal().array() <= share * best_.r.colwise().norm().transpose().array()).any();
}

Square LevenbergMarquardt::covariance_root() const {
  const Eigen::Index n = best_.x.size();
  Square inverse(n, n);
  for (Eigen::Index j = 0; j < n; ++j)
    inverse.col(j) = back_substitute(best_.r, Vector::Unit(n, j));
  return inverse;
}

}  // namespace vapora
