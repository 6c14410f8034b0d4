#include "fit/curve_fit.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "fit/antoine.hpp"
#include "fit/grouping.hpp"
#include "fit/levenberg_marquardt.hpp"
#include "fit/robust.hpp"
#include "fit/starting_values.hpp"
#include "simd/dispatch.hpp"

namespace vapora {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();
constexpr int points_between_checkpoints = 65'536;

/// One equation, with some of its parameters free, on one compound's points.
class CurveProblem : public Problem {
 public:
  std::vector<Point> points;
  std::vector<std::size_t> free;
  std::span<double> parameters;
  Blocks* blocks = nullptr;

  [[nodiscard]] Eigen::Index residual_count() const override { return std::ssize(points); }
  [[nodiscard]] virtual std::size_t parameter_count() const = 0;
  /// Sets the unknowns' values and says which are linear.
  virtual void start(Unknowns& unknowns) const = 0;
  virtual void write_residuals(std::span<double> residuals) const = 0;
};

template <class Equation>
class EquationProblem final : public CurveProblem {
 public:
  [[nodiscard]] std::size_t parameter_count() const override { return Equation::given; }

  void start(Unknowns& unknowns) const override {
    const auto guess = Start<Equation>::guess(points, parameters.data());
    for (Eigen::Index j = 0; j < unknowns.x.size(); ++j) {
      const std::size_t which = free[static_cast<std::size_t>(j)];
      unknowns.x(j) = guess[which];
      unknowns.linear(j) = ((Start<Equation>::linear >> which) & 1U) != 0;
    }
  }

  bool evaluate(const Vector& x, Eigen::Ref<Eigen::MatrixXd> system) override {
    using Number = Dual<double, Equation::given>;
    typename Equation::template Coefficients<Number> k{};
    for (std::size_t i = 0; i < Equation::given; ++i) k[i].value = parameters[i];
    for (std::size_t j = 0; j < free.size(); ++j) {
      k[free[j]].value = x(static_cast<Eigen::Index>(j));
      k[free[j]].slopes[j] = 1;
    }
    Equation::derive(k);

    typename Equation::template Coefficients<double> values;
    std::ranges::transform(k, values.begin(), &Number::value);
    // A turning point among the data is a result, to be reported. A pole is not allowed.
    const double pole = Equation::pole(values);
    Eigen::Index row = 0;
    for (const Point& point : points) {
      if (point.t.value <= pole) return false;
      if (row % points_between_checkpoints == points_between_checkpoints - 1) blocks->checkpoint();
      const Number fitted = Equation::log_pressure(point.t, k);
      for (std::size_t j = 0; j < Equation::given && j < free.size(); ++j) {
        system(row, static_cast<Eigen::Index>(j)) = point.weight * fitted.slopes[j];
      }
      system(row++, x.size()) = point.weight * (fitted.value - point.log_pressure);
    }
    return true;
  }

  void write_residuals(std::span<double> residuals) const override {
    typename Equation::template Coefficients<double> k{};
    std::ranges::copy(parameters, k.begin());
    Equation::derive(k);
    if constexpr (std::is_same_v<Equation, RiedelThroughPc>) parameters[0] = k[0];
    std::ranges::transform(points, residuals.begin(), [&k](const Point& point) {
      return point.log_pressure - Equation::log_pressure(point.t, k);
    });
  }
};

std::unique_ptr<CurveProblem> make_problem(std::string_view name) {
  std::unique_ptr<CurveProblem> problem;
  equations::All::with(name, [&problem]<class Equation>(Equation) {
    if constexpr (Fittable<Equation>) problem = std::make_unique<EquationProblem<Equation>>();
  });
  if (name == RiedelThroughPc::name) problem = std::make_unique<EquationProblem<RiedelThroughPc>>();
  if (!problem)
    throw std::invalid_argument("the equation " + std::string(name) + " cannot be fitted");
  return problem;
}

/// Fits one compound after another, on one thread.
class Fitter {
 public:
  Fitter(std::string_view equation, const FitInput& input, const FitOutput& output, Blocks& blocks)
      : input_(&input),
        output_(&output),
        problem_(make_problem(equation)),
        is_antoine_(equation == equations::Antoine::name) {
    problem_->blocks = &blocks;
    for (std::size_t i = 0; i < input.is_free.size(); ++i) {
      if (input.is_free[i]) problem_->free.push_back(i);
    }
    const Eigen::Index n = std::ssize(problem_->free);
    unknowns_ = {Vector(n), Vector(n), Vector(n), Chosen(n)};
    for (Eigen::Index j = 0; j < n; ++j) {
      unknowns_.lower(j) = input.lower[problem_->free[static_cast<std::size_t>(j)]];
      unknowns_.upper(j) = input.upper[problem_->free[static_cast<std::size_t>(j)]];
    }
  }

  void fit(std::size_t compound, std::span<const std::size_t> members) {
    const std::size_t width = problem_->parameter_count();
    problem_->parameters = output_->parameters.subspan(compound * width, width);
    residuals_.assign(members.size(), nan);
    outliers_.assign(members.size(), 0);

    std::optional<Fault> fault = load(members);
    if (!fault) fault = check_spread();
    Stop stop = Stop::not_allowed;
    if (!fault) {
      bound_antoine_offset();
      stop = input_->robust ? solve_robustly() : solve(true);
    }

    const Eigen::Index last = unknowns_.x.size() - 1;
    if (stop == Stop::minimum && has_own_bounds() &&
        (unknowns_.x(last) <= unknowns_.lower(last) ||
         unknowns_.x(last) >= unknowns_.upper(last))) {
      fault = Fault::at_bound;
    }
    output_->outcome[compound] =
        fault ? static_cast<std::uint8_t>(*fault) : static_cast<std::uint8_t>(stop);
    const bool solved = stop != Stop::not_allowed && stop != Stop::singular;
    write_summary(compound, solved);
    for (std::size_t i = 0; i < members.size(); ++i) {
      output_->residuals[members[i]] = solved ? residuals_[i] : nan;
      output_->outliers[members[i]] = solved && outliers_[i] != 0;
    }
  }

 private:
  std::optional<Fault> load(std::span<const std::size_t> members) {
    const auto is_positive = [](double x) { return x > 0 && std::isfinite(x); };
    scratch_.assign(members.size() + PointColumns::padding, 1);
    std::ranges::transform(members, scratch_.begin(), [this](auto i) { return input_->p[i]; });
    kernels_.take_logarithms(scratch_.data(), members.size());
    problem_->points.resize(members.size());
    for (std::size_t k = 0; k < members.size(); ++k) {
      const std::size_t i = members[k];
      const double weight = input_->weights.empty() ? 1 : input_->weights[i];
      if (!is_positive(input_->t[i])) return Fault::bad_temperature;
      if (!is_positive(input_->p[i])) return Fault::bad_pressure;
      if (!is_positive(weight) && weight != 0) return Fault::bad_weight;
      if (i % points_between_checkpoints == points_between_checkpoints - 1)
        problem_->blocks->checkpoint();
      const double t = input_->t[i];
      // Antoine's equation has no use for the logarithm of T, nor for most roots.
      problem_->points[k] = {
          {t, is_antoine_ ? nan : std::log(t)}, scratch_[k], weight == 1 ? 1 : std::sqrt(weight)};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t used_count() const {
    return static_cast<std::size_t>(
        std::ranges::count_if(problem_->points, [](const Point& p) { return p.weight > 0; }));
  }

  std::optional<Fault> check_spread() {
    const std::size_t needed = problem_->free.size();
    if (used_count() < needed) return Fault::too_few_points;
    distinct_.clear();
    for (const Point& point : problem_->points) {
      if (point.weight == 0 || std::ranges::count(distinct_, point.t.value) != 0) continue;
      distinct_.push_back(point.t.value);
      if (distinct_.size() == needed) return std::nullopt;
    }
    return Fault::too_few_temperatures;
  }

  /// Whether Antoine's C is free, and the caller has left its bounds to us.
  [[nodiscard]] bool has_own_bounds() const {
    return is_antoine_ && input_->is_free.back() && std::isnan(input_->lower.back());
  }

  void bound_antoine_offset() {
    if (!has_own_bounds()) return;
    const auto temperature = [](const Point& point) { return point.t.value; };
    const Bounds bounds =
        physical_antoine_offset(std::ranges::min(problem_->points, {}, temperature).t.value);
    unknowns_.lower.tail(1).fill(bounds.lower);
    unknowns_.upper.tail(1).fill(bounds.upper);
  }

  bool solve_by_projection() {
    projected_.reset();
    if (!has_own_bounds() || unknowns_.x.size() != 3 ||
        !unknowns_.lower.head(2).array().isInf().all() ||
        !unknowns_.upper.head(2).array().isInf().all()) {
      return false;
    }
    if (problem_->points.size() > points_between_checkpoints) problem_->blocks->checkpoint();
    projected_ = fit_antoine(problem_->points, {unknowns_.lower(2), unknowns_.upper(2)}, scratch_);
    if (projected_) unknowns_.x = Eigen::Vector3d(projected_->parameters.data());
    return projected_.has_value();
  }

  Stop solve(bool afresh, double tolerance = 1e-12) {
    Stop stop = Stop::minimum;
    if (!solve_by_projection()) {
      if (afresh || has_own_bounds()) problem_->start(unknowns_);
      stop = solver_.minimize(*problem_, unknowns_, tolerance);
    }
    for (std::size_t j = 0; j < problem_->free.size(); ++j) {
      problem_->parameters[problem_->free[j]] = unknowns_.x(static_cast<Eigen::Index>(j));
    }
    problem_->write_residuals(residuals_);
    return stop;
  }

  /// Reweighting finds the outliers. The result is the plain fit to the other points.
  Stop solve_robustly() {
    auto& points = problem_->points;
    if (used_count() < problem_->free.size() + 2) return solve(true);
    given_ = points;
    const auto reweight = [&](auto factor) {
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i].weight = given_[i].weight * factor(i);
    };

    robust_.residuals_from_median_line(points, residuals_);
    for (int round = 0; round < 8; ++round) {
      const double scale = robust_.scale_of(residuals_);
      reweight([&](std::size_t i) { return robust_weight(residuals_[i], scale); });
      if (solve(round == 0, 1e-4) == Stop::not_allowed) return Stop::not_allowed;
    }
    const double scale = robust_.scale_of(residuals_);
    for (std::size_t i = 0; i < points.size(); ++i)
      outliers_[i] = is_outlier(residuals_[i], scale) ? 1 : 0;
    reweight([&](std::size_t i) { return 1 - outliers_[i]; });
    return solve(false);
  }

  void write_summary(std::size_t compound, bool solved) {
    const std::size_t n = problem_->free.size();
    const std::size_t size = n * problem_->parameter_count();
    const auto root = output_->covariance_root.subspan(compound * size, size);
    FitSummary& summary = output_->summary[compound];
    std::ranges::fill(root, solved ? 0 : nan);
    summary = {nan, nan, nan, nan, nan, nan};
    if (!solved) {
      for (const std::size_t i : problem_->free) problem_->parameters[i] = nan;
      return;
    }

    double total_weight = 0;
    double used = 0;
    double t_min = std::numeric_limits<double>::infinity();
    double t_max = 0;
    for (const Point& point : problem_->points) {
      if (point.weight == 0) continue;
      t_min = std::min(t_min, point.t.value);
      t_max = std::max(t_max, point.t.value);
      total_weight += square(point.weight);
      ++used;
    }
    summary.t_min = t_min;
    summary.t_max = t_max;
    const double cost = projected_ ? projected_->cost : solver_.cost();
    const double variance =
        used > static_cast<double>(n) ? cost / (used - static_cast<double>(n)) : nan;
    summary.points_used = used;
    summary.scatter = std::sqrt(variance * used / total_weight);
    write_deviations(summary);
    if (projected_) {
      std::ranges::transform(projected_->covariance_root, root.begin(),
                             [deviation = std::sqrt(variance)](double x) { return deviation * x; });
      return;
    }
    const Square rows = std::sqrt(variance) * solver_.covariance_root().transpose();
    for (std::size_t j = 0; j < n; ++j)
      std::copy_n(rows.data() + j * n, n, &root[problem_->free[j] * n]);
  }

  void write_deviations(FitSummary& summary) const {
    double squares = 0;
    double count = 0;
    double lowest = 0;
    double highest = 0;
    for (std::size_t i = 0; i < residuals_.size(); ++i) {
      if (outliers_[i] != 0) continue;
      squares += square(residuals_[i]);
      ++count;
      lowest = std::min(lowest, residuals_[i]);
      highest = std::max(highest, residuals_[i]);
    }
    summary.rms = std::sqrt(squares / count);
    summary.max_deviation = std::max(std::expm1(-lowest), -std::expm1(-highest));
  }

  const FitInput* input_;
  const FitOutput* output_;
  std::unique_ptr<CurveProblem> problem_;
  bool is_antoine_;
  std::optional<AntoineFit> projected_;  ///< The last solution, unless the solver has it.
  LevenbergMarquardt solver_;
  RobustScale robust_;
  Unknowns unknowns_;
  std::vector<Point> given_;
  std::vector<double> residuals_, distinct_, scratch_;
  FitKernels kernels_ = VAPORA_DISPATCH(fit_kernels)();
  std::vector<std::uint8_t> outliers_;
};

}  // namespace

void fit_curves(std::string_view equation, const FitInput& input, const FitOutput& output,
                const Execution& execution) {
  const std::size_t compounds = output.outcome.size();
  const std::size_t width = make_problem(equation)->parameter_count();
  const std::size_t points = input.index.size();
  if (input.t.size() != points || input.p.size() != points ||
      (!input.weights.empty() && input.weights.size() != points) || input.is_free.size() != width ||
      input.lower.size() != width || input.upper.size() != width ||
      output.parameters.size() != compounds * width ||
      std::ranges::count(input.is_free, true) == 0) {
    throw std::invalid_argument("the arrays of a fit do not fit together");
  }

  const Grouping groups(input.index, compounds, execution);
  run_parallel(compounds, 16, execution, [&](Blocks& blocks) {
    Fitter fitter(equation, input, output, blocks);
    std::vector<std::size_t> members;
    blocks.for_each([&](std::size_t begin, std::size_t end) {
      for (std::size_t c = begin; c < end; ++c) {
        members.clear();
        groups.for_each_member(c, [&](std::size_t point) { members.push_back(point); });
        fitter.fit(c, members);
      }
    });
  });
}

}  // namespace vapora
