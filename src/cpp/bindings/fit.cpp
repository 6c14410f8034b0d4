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

py::tuple fit(std::string_view equation, const Array<std::int64_t>& index, const Array<double>& t,
              const Array<double>& p, const Array<double>& weights, Array<double> parameters,
              const Array<bool>& is_free, const Array<double>& lower, const Array<double>& upper,
              bool robust, std::size_t threads) {
  const auto compounds = parameters.shape(0);
  const auto free = std::ranges::count(view(is_free), true);
  auto covariance = empty_array<double>(compounds, is_free.size(), free);
  auto summary = empty_array<double>(compounds, FitOutput::summary_size);
  auto outcome = empty_array<std::uint8_t>(compounds);
  auto residuals = empty_array<double>(index.size());
  auto outliers = empty_array<bool>(index.size());
  const FitInput input{view(index),   view(t),     view(p),     view(weights),
                       view(is_free), view(lower), view(upper), robust};
  const FitOutput output{writable(parameters), writable(covariance), writable(summary),
                         writable(outcome),    writable(residuals),  writable(outliers)};
  without_gil(threads, [&](const Execution& e) { fit_curves(equation, input, output, e); });
  return py::make_tuple(parameters, covariance, summary, outcome, residuals, outliers);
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

py::tuple minimize(py::function system, Eigen::Index residuals, const Array<double>& start,
                   double tolerance) {
  const Eigen::Index n = start.size();
  if (n > most_parameters) throw std::invalid_argument("there are too many parameters");
  const Vector unbounded = Vector::Constant(n, std::numeric_limits<double>::infinity());
  Unknowns unknowns{Eigen::Map<const Eigen::VectorXd>(start.data(), n), -unbounded, unbounded,
                    Flags::Constant(n, false)};
  CallbackProblem problem(std::move(system), residuals);
  LevenbergMarquardt solver;
  if (solver.minimize(problem, unknowns, tolerance) == Stop::not_allowed) {
    throw std::domain_error("the regression has no value at its starting point");
  }
  const Vector errors = solver.covariance_root().rowwise().norm();
  return py::make_tuple(Array<double>(n, unknowns.x.data()), Array<double>(n, errors.data()));
}

py::tuple solve_groups(const GroupRegression& regression, const Array<double>& basis,
                       const Array<double>& target, const Array<double>& weights,
                       const Array<double>& prior) {
  Array<double> normal({prior.shape(0), prior.shape(1)}, prior.data());
  auto fitted = empty_array<double>(target.size());
  const GroupRegression::Points points{view(basis), view(target), view(weights)};
  Eigen::Map<Eigen::MatrixXd> matrix(normal.mutable_data(), normal.shape(0), normal.shape(1));
  const auto out = writable(fitted);
  const Eigen::VectorXd solution =
      without_gil(1, [&](const Execution&) { return regression.solve(points, matrix, out); });
  return py::make_tuple(Array<double>(solution.size(), solution.data()), fitted, normal);
}

}  // namespace

void bind_fit(py::module_& module) {
  module.def("fit_curves", fit);
  module.def("minimize", minimize);
  py::class_<GroupRegression>(module, "GroupRegression")
      .def(py::init([](const Array<double>& counts, const Array<std::int64_t>& unknowns,
                       const Array<std::int64_t>& index) {
        return GroupRegression(view(counts), view(unknowns),
                               static_cast<std::size_t>(unknowns.shape(1)), view(index),
                               static_cast<std::size_t>(counts.shape(0)));
      }))
      .def("solve", solve_groups);
}

}  // namespace vapora::bindings
