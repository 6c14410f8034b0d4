#include "bank/catalog.hpp"
#include "bindings/bindings.hpp"

namespace vapora::bindings {
namespace {

Array<double> similarities(const Catalog& catalog, const Molecule& molecule) {
  auto out = empty_array<double>(catalog.size());
  catalog.similarities(molecule, {out.mutable_data(), catalog.size()});
  return out;
}

}  // namespace

void bind_bank(py::module_& module) {
  py::enum_<Catalog::Match>(module, "Match")
      .value("isotopologue", Catalog::Match::isotopologue)
      .value("more_specific", Catalog::Match::more_specific)
      .value("other_isomer", Catalog::Match::other_isomer);
  py::class_<Catalog, Model>(module, "Catalog")
      .def(py::init<std::vector<std::string>>(), "structures"_a)
      .def("similarities", similarities, "molecule"_a)
      .def_readonly_static("entry_column", &Catalog::entry_column)
      .def_readonly_static("flags_column", &Catalog::flags_column);
}

}  // namespace vapora::bindings
