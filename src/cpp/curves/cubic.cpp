// Densities are b / v, and beta is P b / (R T).
#include "curves/cubic.hpp"

#include <limits>

namespace vapora {
namespace {

class Isotherm {
 public:
  Isotherm(const Cubic& cubic, double theta)
      : d1_(cubic.d1), d2_(cubic.d2), sum_(d1_ + d2_), product_(d1_ * d2_), theta_(theta) {}

  [[nodiscard]] double beta(double rho) const { return rho * compressibility(rho); }
  [[nodiscard]] double compressibility(double rho) const {
    return 1 / (1 - rho) - theta_ * rho / (1 + rho * (sum_ + product_ * rho));
  }
  /// What multiplies -theta in the residual Helmholtz energy.
  [[nodiscard]] double attraction(double rho) const {
    return std::log1p((d1_ - d2_) * rho / (1 + d2_ * rho)) / (d1_ - d2_);
  }
  /// ln(f b / (R T)) of the liquid.
  [[nodiscard]] double log_fugacity(double rho, double z) const {
    return std::log(rho / (1 - rho)) + z - 1 - theta_ * attraction(rho);
  }
  [[nodiscard]] double log_phi(double rho, double z) const {
    return z - 1 - std::log(z * (1 - rho)) - theta_ * attraction(rho);
  }

  /// From 0 and from 1, Newton's method on the cubic closes in on the vapour's and the liquid's
  /// root from one side. A step that turns round is rounding error.
  [[nodiscard]] double density(double beta, double rho) const {
    const double direction = rho == 0 ? 1 : -1;
    const double c3 = product_ * (1 + beta) + theta_;
    const double c2 = sum_ - theta_ + beta * (sum_ - product_);
    const double c1 = 1 + beta * (1 - sum_);
    for (int i = 0; i < 100; ++i) {
      const double step =
          -(((c3 * rho + c2) * rho + c1) * rho - beta) / ((3 * c3 * rho + 2 * c2) * rho + c1);
      if (!(step * direction > 1e-16 * rho)) break;
      rho += step;
    }
    return rho;
  }

  /// The liquid's fugacity at zero pressure; NaN where the isotherm does not get that low.
  [[nodiscard]] double log_fugacity_at_zero() const {
    const double half = (theta_ - sum_) / 2;
    return log_fugacity((half + std::sqrt(half * half - product_ - theta_)) / (product_ + theta_),
                        0);
  }

 private:
  double d1_, d2_, sum_, product_, theta_;
};

}  // namespace

Saturation<Dual<double, 1>> solve_saturation(const Cubic& cubic, double theta) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const double subcritical = theta * cubic.omega_b / cubic.omega_a - 1;
  if (!(subcritical > -1e-12)) return {{nan, {nan}}, {nan, {nan}}};

  // The critical isochore is tangent to the saturation curve and always has three roots. It is
  // the answer next to the critical point, where the phases are too alike to compare, and the
  // first guess further down.
  const Isotherm isotherm(cubic, theta);
  const double critical = cubic.omega_b / cubic.critical_z;
  double log_beta = std::fmax(std::log(isotherm.beta(critical)), isotherm.log_fugacity_at_zero());
  double vapor = critical;
  double z_vapor = isotherm.compressibility(critical);
  double slope = -square(critical) / ((1 + cubic.d1 * critical) * (1 + cubic.d2 * critical)) /
                 isotherm.beta(critical);

  for (int i = 0; i < 30 && subcritical > 1e-7; ++i) {
    const double beta = std::exp(log_beta);
    const double liquid = isotherm.density(beta, 1);
    const double z_liquid = beta / liquid;
    vapor = isotherm.density(beta, 0);
    z_vapor = vapor > 1e-100 ? beta / vapor : 1;
    slope = (isotherm.attraction(liquid) - isotherm.attraction(vapor)) / (z_liquid - z_vapor);
    const double excess =
        isotherm.log_fugacity(liquid, z_liquid) - isotherm.log_phi(vapor, z_vapor) - log_beta;
    const double step = excess / (z_vapor - z_liquid);
    log_beta += step;
    if (std::abs(excess) < 1e-14 * (1 - log_beta)) break;
  }
  return {{log_beta, {slope}},
          {isotherm.log_phi(vapor, z_vapor), {(z_vapor - 1) * slope - isotherm.attraction(vapor)}}};
}

}  // namespace vapora
