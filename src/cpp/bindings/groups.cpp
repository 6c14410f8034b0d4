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
    fragments.append(py::dict("row"_a = fragment.row,
                              "atoms"_a = labels_of(molecule, fragmenter.atoms_of(fragment))));
  }
  py::list terms;
  Tally tally(table);
  for (const Tally::Term& term : tally.count(subject, fragmenter)) {
    terms.append(py::dict("row"_a = term.row, "count"_a = term.count, "weight"_a = term.weight));
  }
  return py::dict("terms"_a = terms, "fragments"_a = fragments);
}

}  // namespace

void bind_groups(py::module_& module) {
  py::enum_<RowKind>(module, "RowKind")
      .value("group", RowKind::group)
      .value("correction", RowKind::correction)
      .value("side", RowKind::side)
      .value("total", RowKind::total)
      .value("pair", RowKind::pair);
  py::enum_<Builtin>(module, "Builtin")
      .value("molecule", Builtin::molecule)
      .value("atoms", Builtin::atoms)
      .value("carbons", Builtin::carbons)
      .value("hydrogens", Builtin::hydrogens)
      .value("rings", Builtin::rings)
      .value("aromatic_rings", Builtin::aromatic_rings)
      .value("aliphatic_rings", Builtin::aliphatic_rings)
      .value("ring_systems", Builtin::ring_systems)
      .value("skeleton", Builtin::skeleton);
  py::enum_<Scale>(module, "Scale")
      .value("one", Scale::one)
      .value("once", Scale::once)
      .value("atoms", Scale::atoms)
      .value("per_atom", Scale::per_atom)
      .value("per_partner", Scale::per_partner);
  py::class_<Condition>(module, "Condition")
      .def(py::init<ClassIndex, int, int>(), "subject"_a, "least"_a, "most"_a);
  py::class_<Row>(module, "Row")
      .def(py::init<std::string, RowKind, std::vector<std::string>, double, std::vector<ClassIndex>,
                    Scale, std::vector<Condition>>(),
           "name"_a, "kind"_a, "patterns"_a, "priority"_a, "classes"_a, "scale"_a, "conditions"_a);
  py::class_<Table, std::shared_ptr<Table>>(module, "Table")
      .def(py::init<std::vector<Row>>())
      .def("explain", explain);
  py::class_<GroupModel::Note>(module, "Note")
      .def(py::init<std::string, std::string>(), "refusal"_a = "", "caution"_a = "");
  py::class_<GroupModel, Model>(module, "GroupModel")
      .def(py::init([](std::shared_ptr<Table> table, const Array<double>& values,
                       std::vector<GroupModel::Note> notes, std::string uncovered) {
             const auto flat = view(values);
             return std::make_unique<GroupModel>(
                 std::move(table), std::vector(flat.begin(), flat.end()),
                 static_cast<std::size_t>(values.shape(1)), std::move(notes), std::move(uncovered));
           }),
           "table"_a, "values"_a, "notes"_a, "uncovered"_a);
  module.def("find_pattern", find_pattern);
}

}  // namespace vapora::bindings
