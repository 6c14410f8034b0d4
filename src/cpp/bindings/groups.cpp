#include "bindings/bindings.hpp"
#include "groups/fragmenter.hpp"
#include "groups/group_model.hpp"
#include "groups/matcher.hpp"
#include "groups/smarts.hpp"
#include "groups/tally.hpp"

namespace vapora::bindings {
namespace {

py::tuple labels_of(const Molecule& molecule, std::span<const AtomIndex> atoms) {
  py::list labels;
  for (const AtomIndex atom : atoms) labels.append(molecule.atoms[atom].label);
  return {labels};
}

py::list find_pattern(std::string_view smarts, const std::vector<const Molecule*>& molecules) {
  const Pattern pattern = compile_smarts(smarts);
  py::list results;
  Perception subject;
  for (const Molecule* molecule : molecules) {
    subject.perceive(*molecule);
    py::list matches;
    for (AtomIndex first = 0; first < molecule->size(); ++first) {
      find_matches(pattern, subject, first, [&](std::span<const AtomIndex> image) {
        matches.append(labels_of(*molecule, image));
        return false;
      });
    }
    results.append(matches);
  }
  return results;
}

py::object explain(const Table& table, const Molecule& molecule) {
  Perception subject;
  subject.perceive(molecule);
  Fragmenter fragmenter(table);
  if (!fragmenter.fragment(subject)) return py::none();
  py::list fragments;
  for (const auto& fragment : fragmenter.fragments()) {
    fragments.append(
        py::make_tuple(fragment.row, labels_of(molecule, fragmenter.atoms_of(fragment))));
  }
  py::list terms;
  Tally tally(table);
  for (const Tally::Term& term : tally.count(subject, fragmenter)) {
    terms.append(py::make_tuple(term.row, term.count, term.weight));
  }
  return py::make_tuple(terms, fragments);
}

}  // namespace

void bind_groups(py::module_& module) {
  py::enum_<RowKind>(module, "RowKind")
      .value("group", RowKind::group)
      .value("correction", RowKind::correction)
      .value("side", RowKind::side)
      .value("total", RowKind::total)
      .value("pair", RowKind::pair);
  py::enum_<Scale>(module, "Scale")
      .value("one", Scale::one)
      .value("once", Scale::once)
      .value("atoms", Scale::atoms)
      .value("per_atom", Scale::per_atom)
      .value("per_partner", Scale::per_partner);
  py::class_<Condition>(module, "Condition").def(py::init<ClassIndex, int, int>());
  py::class_<Row>(module, "Row")
      .def(py::init<std::string, RowKind, std::vector<std::string>, double, std::vector<ClassIndex>,
                    Scale, std::vector<Condition>>());
  py::class_<Table, std::shared_ptr<Table>>(module, "Table")
      .def(py::init<std::vector<Row>>())
      .def("explain", explain);
  py::class_<GroupModel::Note>(module, "Note").def(py::init<std::string, std::string>());
  py::class_<GroupModel, Model>(module, "GroupModel")
      .def(py::init([](std::shared_ptr<Table> table, const Array<double>& values,
                       std::vector<GroupModel::Note> notes, std::string uncovered) {
        const auto flat = view(values);
        return std::make_unique<GroupModel>(std::move(table), std::vector(flat.begin(), flat.end()),
                                            static_cast<std::size_t>(values.shape(1)),
                                            std::move(notes), std::move(uncovered));
      }));
  module.def("find_pattern", find_pattern);
}

}  // namespace vapora::bindings
