#include <algorithm>
#include <limits>

#include "bindings/bindings.hpp"
#include "fit/curve_fit.hpp"
#include "fit/group_regression.hpp"
#include "fit/levenberg_marquardt.hpp"

namespace vapora::bindings {
namespace {

template <class T>
std::span<T> writable(Array<T>& array) {
  return {array.mutable_data(), static_cast<std::size_t>(array.size())};
}

py::dict fit(std::string_view equation, const Array<std::int64_t>& index, const Array<double>& t,
             const Array<double>& p, const Array<double>& weights, Array<double> parameters,
             const Array<bool>& is_free, const Array<double>& lower, const Array<double>& upper,
             bool robust, std::size_t threads) {
  const auto compounds = parameters.shape(0);
  const auto free = std::ranges::count(view(is_free), true);
  auto covariance = empty_array<double>(compounds, is_free.size(), free);
  auto summary = empty_array<FitSummary>(compounds);
  auto outcome = empty_array<std::uint8_t>(compounds);
  auto residuals = empty_array<double>(index.size());
  auto outliers = empty_array<bool>(index.size());
  const FitInput input{view(index),   view(t),     view(p),     view(weights),
                       view(is_free), view(lower), view(upper), robust};
  const FitOutput output{writable(parameters), writable(covariance), writable(summary),
                         writable(outcome),    writable(residuals),  writable(outliers)};
  without_gil(threads, [&](const Execution& e) { fit_curves(equation, input, output, e); });
  return py::dict("parameters"_a = parameters, "covariance_root"_a = covariance,
                  "summary"_a = summary, "outcome"_a = outcome, "residuals"_a = residuals,
                  "outliers"_a = outliers);
}

/// A problem whose system comes from Python: the Jacobian's columns, then the residuals, as rows.
class CallbackProblem : public Problem {
 public:
  CallbackProblem(py::function system, Eigen::Index residuals)
      : system_(std::move(system)), residuals_(residuals) {}

  [[nodiscard]] Eigen::Index residual_count() const override { return residuals_; }

  bool evaluate(const Vector& x, Eigen::Ref<Eigen::MatrixXd> system) override {
    const py::object result = system_(Array<double>(x.size(), x.data()));
    if (result.is_none()) return false;
    const auto values = result.cast<Array<double>>();
    if (values.size() != system.size())
      throw std::invalid_argument("the system has the wrong size");
    system = Eigen::Map<const Eigen::MatrixXd>(values.data(), system.rows(), system.cols());
    return true;
  }

 private:
  py::function system_;
  Eigen::Index residuals_;
};

py::dict minimize(py::function system, Eigen::Index residuals, const Array<double>& start,
                  double tolerance) {
  const Eigen::Index n = start.size();
  if (n > most_parameters) throw std::invalid_argument("there are too many parameters");
  const Vector unbounded = Vector::Constant(n, std::numeric_limits<double>::infinity());
  Unknowns unknowns{Eigen::Map<const Eigen::VectorXd>(start.data(), n), -unbounded, unbounded,
                    Chosen::Constant(n, false)};
  CallbackProblem problem(std::move(system), residuals);
  LevenbergMarquardt solver;
  if (solver.minimize(problem, unknowns, tolerance) == Stop::not_allowed) {
    throw std::domain_error("the regression has no value at its starting point");
  }
  const Vector errors = solver.covariance_root().rowwise().norm();
  return py::dict("x"_a = Array<double>(n, unknowns.x.data()),
                  "errors"_a = Array<double>(n, errors.data()));
}

py::dict solve_groups(const GroupRegression& regression, const Array<double>& basis,
                      const Array<double>& target, const Array<double>& weights,
                      const Array<double>& prior) {
  Array<double> normal({prior.shape(0), prior.shape(1)}, prior.data());
  auto fitted = empty_array<double>(target.size());
  const GroupRegression::Points points{view(basis), view(target), view(weights)};
  Eigen::Map<Eigen::MatrixXd> matrix(normal.mutable_data(), normal.shape(0), normal.shape(1));
  const auto out = writable(fitted);
  const Eigen::VectorXd solution =
      without_gil(1, [&](const Execution&) { return regression.solve(points, matrix, out); });
  return py::dict("changes"_a = Array<double>(solution.size(), solution.data()),
                  "fitted"_a = fitted, "normal"_a = normal);
}

py::dict outcome_codes() {
  const auto code = [](auto outcome) { return static_cast<int>(outcome); };
  return py::dict("linear"_a = code(Stop::linear), "minimum"_a = code(Stop::minimum),
                  "iterations"_a = code(Stop::iterations), "runaway"_a = code(Stop::runaway),
                  "singular"_a = code(Stop::singular), "not_allowed"_a = code(Stop::not_allowed),
                  "bad_temperature"_a = code(Fault::bad_temperature),
                  "bad_pressure"_a = code(Fault::bad_pressure),
                  "at_bound"_a = code(Fault::at_bound), "bad_weight"_a = code(Fault::bad_weight),
                  "too_few_points"_a = code(Fault::too_few_points),
                  "too_few_temperatures"_a = code(Fault::too_few_temperatures));
}

}  // namespace

void bind_fit(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(FitSummary, t_min, t_max, points_used, scatter, rms, max_deviation);
  module.attr("FIT_OUTCOMES") = outcome_codes();
  module.def("fit_curves", fit, py::kw_only(), "equation"_a, "index"_a, "t"_a, "p"_a, "weights"_a,
             "parameters"_a, "is_free"_a, "lower"_a, "upper"_a, "robust"_a, "threads"_a);
  module.def("minimize", minimize, "system"_a, "residuals"_a, "start"_a, "tolerance"_a);
  py::class_<GroupRegression>(module, "GroupRegression")
      .def(py::init([](const Array<double>& counts, const Array<std::int64_t>& unknowns,
                       const Array<std::int64_t>& index) {
             return GroupRegression(view(counts), view(unknowns),
                                    static_cast<std::size_t>(unknowns.shape(1)), view(index),
                                    static_cast<std::size_t>(counts.shape(0)));
           }),
           "counts"_a, "unknowns"_a, "index"_a)
      .def("solve", solve_groups, "basis"_a, "target"_a, "weights"_a, "prior"_a);
}

}  // namespace vapora::bindings
