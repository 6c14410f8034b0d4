#include "bindings/bindings.hpp"
#include "curves/curve_set.hpp"
#include "curves/equations/all.hpp"

namespace vapora::bindings {
namespace {

void require_size(const Array<double>& array, std::size_t size) {
  if (view(array).size() != size) throw std::invalid_argument("the arrays differ in size");
}

py::dict list_parameters() {
  py::dict names;
  equations::All::for_each([&names]<class Equation>(Equation) {
    names[py::str(Equation::name)] = py::tuple(py::str(Equation::parameters).attr("split")());
  });
  return names;
}

/// Each block has the attributes `equation`, `parameters` and `rows`, of which the last may be
/// None.
CurveSet make_curve_set(const py::tuple& blocks, const Array<bool>& is_void,
                        const Array<double>& t_branch, const Array<double>& t_max,
                        const std::optional<Array<double>>& shift, std::size_t threads) {
  struct Held {
    std::string equation;
    Array<double> parameters;
    std::optional<Array<std::int64_t>> rows;
  };
  std::vector<Held> held;
  for (const py::handle block : blocks) {
    held.push_back({block.attr("equation").cast<std::string>(),
                    block.attr("parameters").cast<Array<double>>(),
                    block.attr("rows").cast<std::optional<Array<std::int64_t>>>()});
  }
  std::vector<Block::Definition> definitions;
  definitions.reserve(held.size());
  for (const Held& b : held) definitions.push_back({b.equation, view(b.parameters), view(b.rows)});
  const CurveTerms terms{view(is_void), view(t_branch), view(t_max), view(shift)};
  return without_gil(threads, [&](const Execution& e) { return CurveSet(definitions, terms, e); });
}

Array<Range> list_ranges(const CurveSet& curves) {
  auto ranges = empty_array<Range>(curves.size());
  curves.list_ranges(ranges.mutable_data());
  return ranges;
}

std::size_t evaluate_pairs(const CurveSet& curves, Quantity quantity,
                           const Array<std::int64_t>& index, const Array<double>& x,
                           Array<double>& out, std::size_t threads) {
  require_size(x, view(index).size());
  require_size(out, view(index).size());
  return without_gil(
      threads, [&, i = view(index), in = x.data(), to = out.mutable_data()](const Execution& e) {
        return curves.pairs(quantity, i, in, to, e);
      });
}

std::size_t evaluate_grid(const CurveSet& curves, Quantity quantity, const Array<double>& x,
                          Array<double>& out, std::size_t threads) {
  require_size(out, curves.size() * view(x).size());
  return without_gil(threads, [&, in = view(x), to = out.mutable_data()](const Execution& e) {
    return curves.grid(quantity, in, to, e);
  });
}

}  // namespace

void bind_curves(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(Range, low, high);
  module.attr("EQUATION_PARAMETERS") = list_parameters();
  py::enum_<Quantity>(module, "Quantity")
      .value("pressure", Quantity::pressure)
      .value("enthalpy", Quantity::enthalpy)
      .value("temperature", Quantity::temperature);
  py::class_<CurveSet>(module, "CurveSet")
      .def(py::init(&make_curve_set), py::kw_only(), "blocks"_a, "is_void"_a, "t_branch"_a,
           "t_max"_a, "shift"_a, "threads"_a)
      .def("ranges", list_ranges)
      .def("pairs", evaluate_pairs, py::arg("quantity"), py::arg("index"), py::arg("x"),
           py::arg("out").noconvert(), py::arg("threads"))
      .def("grid", evaluate_grid, py::arg("quantity"), py::arg("x"), py::arg("out").noconvert(),
           py::arg("threads"))
      .def("pressure_at",
           [](const CurveSet& c, double t) { return c.single(Quantity::pressure, t); });
}

}  // namespace vapora::bindings
