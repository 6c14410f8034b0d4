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

/// The columns, by the names of the fields that they fill. A polynomial's are c0, c1 and so on.
std::vector<Extras> make_extras(const std::map<std::string, Array<double>>& columns,
                                std::size_t size) {
  std::vector<Extras> extras(columns.empty() ? 0 : size);
  std::size_t used = 0;
  const auto fill = [&](const std::string& name, auto field_of) {
    const auto found = columns.find(name);
    if (found == columns.end()) return;
    require_size(found->second, size);
    const double* values = found->second.data();
    for (std::size_t c = 0; c < size; ++c) field_of(extras[c]) = values[c];
    ++used;
  };
  fill("inverse_tm", std::mem_fn(&Extras::inverse_tm));
  fill("heat", std::mem_fn(&Extras::heat));
  fill("center", std::mem_fn(&Extras::center));
  fill("per_width", std::mem_fn(&Extras::per_width));
  for (std::size_t n = 0; n <= Extras::degree; ++n) {
    fill(std::string("c").append(std::to_string(n)),
         [n](Extras& e) -> double& { return e.polynomial[n]; });
  }
  if (used != columns.size()) throw std::invalid_argument("an extra term has an unknown name");
  return extras;
}

/// Each block has the attributes `equation`, `parameters` and `rows`, of which the last may be
/// None.
CurveSet make_curve_set(const py::tuple& blocks, const Array<bool>& is_void,
                        const Array<double>& t_branch, const Array<double>& t_max,
                        const std::optional<Array<double>>& shift,
                        const std::map<std::string, Array<double>>& extras, std::size_t threads) {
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
  const std::vector<Extras> extra_rows = make_extras(extras, view(is_void).size());
  const CurveTerms terms{view(is_void), view(t_branch), view(t_max), view(shift), extra_rows};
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
           "t_max"_a, "shift"_a, "extras"_a, "threads"_a)
      .def("ranges", list_ranges)
      .def("pairs", evaluate_pairs, py::arg("quantity"), py::arg("index"), py::arg("x"),
           py::arg("out").noconvert(), py::arg("threads"))
      .def("grid", evaluate_grid, py::arg("quantity"), py::arg("x"), py::arg("out").noconvert(),
           py::arg("threads"))
      .def("pressure_at",
           [](const CurveSet& c, double t) { return c.single(Quantity::pressure, t); });
}

}  // namespace vapora::bindings
