// Least squares with bounds, by Levenberg and Marquardt, for problems with few parameters.
#pragma once

#include <Eigen/Core>
#include <cstdint>

namespace vapora {

inline constexpr int most_parameters = 13;
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_parameters, 1>;
using Square =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_parameters, most_parameters>;
using Chosen = Eigen::Array<bool, Eigen::Dynamic, 1, 0, most_parameters, 1>;

class Problem {
 public:
  virtual ~Problem() = default;
  [[nodiscard]] virtual Eigen::Index residual_count() const = 0;

  /// Writes the Jacobian, with the residuals as one more column. False if x is not allowed.
  virtual bool evaluate(const Vector& x, Eigen::Ref<Eigen::MatrixXd> system) = 0;
};

enum class Stop : std::uint8_t {
  linear,       ///< The problem was linear, and is solved.
  minimum,      ///< No step can lower the cost by more than rounding.
  iterations,   ///< The limit on iterations was reached.
  runaway,      ///< The cost keeps falling as parameters grow without bound.
  singular,     ///< The data do not determine the parameters.
  not_allowed,  ///< The starting point was not allowed.
};

struct Unknowns {
  Vector x, lower, upper;
  /// The residuals are linear in these, taken together, so the solver finds them by itself.
  Chosen linear;
};

/// Keeps its buffers between calls.
class LevenbergMarquardt {
 public:
  /// Stops when the next step promises to lower the cost by less than `tolerance` of it.
  Stop minimize(Problem& problem, Unknowns& unknowns, double tolerance = 1e-12);

  /// The sum of the squared residuals at the solution.
  [[nodiscard]] double cost() const { return best_.cost; }
  /// A matrix L for which L L' is the inverse of J'J there.
  [[nodiscard]] Square covariance_root() const;

 private:
  /// A point with its system, reduced to |R step + z|^2 by a QR decomposition.
  struct State {
    Vector x, z;
    Square r;
    double cost = 0;
  };

  bool evaluate(Problem& problem, const Vector& x, State& state);
  bool solve_linear(Problem& problem, const Unknowns& unknowns, State& state);
  [[nodiscard]] bool is_singular(double share) const;

  Eigen::VectorXd storage_;
  State best_, trial_;
};

}  // namespace vapora
