#include "bindings/bindings.hpp"
#include "curves/curve_set.hpp"

namespace vapora::bindings {
namespace {

void require_size(const Array<double>& array, std::size_t size) {
  if (view(array).size() != size) throw std::invalid_argument("the arrays differ in size");
}

CurveSet make_curve_set(std::string_view equation, const Array<double>& parameters,
                        const Array<bool>& is_void, const Array<double>& usual,
                        const Array<double>& ceiling, const Array<double>& shift,
                        std::size_t threads) {
  const CurveSet::Definition definition{view(parameters), view(is_void), view(usual), view(ceiling),
                                        view(shift)};
  return without_gil(threads,
                     [&](const Execution& e) { return CurveSet(equation, definition, e); });
}

Array<double> list_ranges(const CurveSet& curves) {
  auto ranges = empty_array<double>(curves.size(), 2);
  double* out = ranges.mutable_data();
  for (std::size_t c = 0; c < curves.size(); ++c) {
    out[2 * c] = curves.slot_of(c, slot::low);
    out[2 * c + 1] = curves.slot_of(c, slot::high);
  }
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
  py::enum_<Quantity>(module, "Quantity")
      .value("pressure", Quantity::pressure)
      .value("enthalpy", Quantity::enthalpy)
      .value("temperature", Quantity::temperature);
  py::class_<CurveSet>(module, "CurveSet")
      .def(py::init(&make_curve_set))
      .def("ranges", list_ranges)
      .def("pairs", evaluate_pairs, py::arg("quantity"), py::arg("index"), py::arg("x"),
           py::arg("out").noconvert(), py::arg("threads"))
      .def("grid", evaluate_grid, py::arg("quantity"), py::arg("x"), py::arg("out").noconvert(),
           py::arg("threads"))
      .def("pressure_at",
           [](const CurveSet& c, double t) { return c.single(Quantity::pressure, t); });
}

}  // namespace vapora::bindings
