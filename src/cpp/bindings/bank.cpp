#include "bank/catalog.hpp"
#include "bindings/bindings.hpp"

namespace vapora::bindings {
namespace {

/// `normalize` rewrites a structure that the reader declines. Returns the reasons for those
/// refused.
py::dict add_all(Catalog& catalog, const std::vector<std::string>& structures,
                 const py::function& normalize) {
  py::dict refused;
  for (std::size_t number = 0; number < structures.size(); ++number) {
    Verdict verdict = catalog.add(number, structures[number], Dialect::user);
    if (verdict.kind == Verdict::Kind::declined) {
      verdict = catalog.add(number, normalize(structures[number]).cast<std::string>(),
                            Dialect::normalized);
    }
    if (!verdict.accepted()) refused[py::int_(number)] = verdict.reason;
  }
  return refused;
}

Array<double> similarities(const Catalog& catalog, const Molecule& molecule, std::size_t entries) {
  auto out = empty_array<double>(entries);
  catalog.similarities(molecule, {out.mutable_data(), entries});
  return out;
}

}  // namespace

void bind_bank(py::module_& module) {
  py::enum_<Catalog::Match>(module, "Match")
      .value("isotopologue", Catalog::Match::isotopologue)
      .value("more_specific", Catalog::Match::more_specific)
      .value("other_isomer", Catalog::Match::other_isomer);
  py::class_<Catalog, Model>(module, "Catalog")
      .def(py::init())
      .def("add_all", add_all, "structures"_a, "normalize"_a)
      .def("similarities", similarities, "molecule"_a, "entries"_a)
      .def_readonly_static("entry_column", &Catalog::entry_column)
      .def_readonly_static("flags_column", &Catalog::flags_column);
}

}  // namespace vapora::bindings
