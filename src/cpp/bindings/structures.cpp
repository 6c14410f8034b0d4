#include "bindings/arrow.hpp"
#include "bindings/columns.hpp"
#include "chem/identity.hpp"
#include "chem/reader.hpp"
#include "screening/screen.hpp"

namespace vapora::bindings {
namespace {

/// The tuple keeps the strings alive. Anything else becomes a text that the reader declines.
std::vector<Structure> structures_in(const py::object& batch) {
  std::vector<Structure> structures;
  structures.reserve(py::len(batch));
  if (!py::isinstance<py::tuple>(batch)) {
    for (const std::string_view text : batch.cast<const ArrowTexts&>().texts) {
      structures.push_back({text.data() == nullptr ? always_declined : text, {}});
    }
    return structures;
  }
  for (const py::handle item : py::reinterpret_borrow<py::tuple>(batch)) {
    Py_ssize_t size = 0;
    const char* text =
        PyUnicode_Check(item.ptr()) ? PyUnicode_AsUTF8AndSize(item.ptr(), &size) : nullptr;
    if (text == nullptr) PyErr_Clear();
    const std::string_view own(text, text == nullptr ? 0 : static_cast<std::size_t>(size));
    structures.push_back({text == nullptr ? always_declined : own, {}});
  }
  return structures;
}

std::vector<Rewritten> rewritten_from(const py::object& answers) {
  std::vector<Rewritten> all;
  for (const py::handle own : answers) {
    all.push_back({to_utf8(own.attr("text")), own.attr("dialect").cast<Dialect>(),
                   to_utf8(own.attr("reason")), own.attr("flags").cast<Flags>()});
  }
  return all;
}

/// `numbers` is empty, or has for each structure what its atoms are called.
py::dict screen_structures(const py::object& batch, const py::function& normalize,
                           const std::vector<const Model*>& models, bool in_turn,
                           const std::vector<std::vector<AtomIndex>>& numbers,
                           std::size_t threads) {
  auto structures = structures_in(batch);
  for (std::size_t row = 0; row < numbers.size(); ++row) structures.at(row).numbers = numbers[row];
  auto atoms = empty_array<double>(structures.size());
  auto carbons = empty_array<double>(structures.size());
  auto masses = empty_array<double>(structures.size());
  ScreenJob job{atoms.mutable_data(), carbons.mutable_data(), masses.mutable_data(), {}, in_turn};
  std::vector<Array<double>> values;
  for (const Model* model : models) {
    values.push_back(empty_array<double>(structures.size(), model->columns()));
    job.models.push_back({model, values.back().mutable_data()});
  }
  const ScreenNotes notes = [&] {
    ReleasedGil gil;
    const Normalizer normalizer = [&](const std::vector<std::size_t>& rows) {
      return gil.with_gil([&] { return rewritten_from(normalize(rows)); });
    };
    return screen(structures, normalizer, job, interruptible(threads, gil));
  }();
  py::list reasons;
  py::list cautions;
  for (const ModelNotes& own : notes.models) {
    reasons.append(own.reason);
    cautions.append(own.caution);
  }
  return py::dict("atoms"_a = atoms, "carbons"_a = carbons, "molar_mass"_a = masses,
                  "reason"_a = notes.reason, "values"_a = values, "reasons"_a = reasons,
                  "cautions"_a = cautions);
}

py::object read_molecule(std::string_view text, Dialect dialect, bool for_methods) {
  Reader reader;
  const Verdict verdict = reader.read(text, dialect);
  if (verdict.kind == Verdict::Kind::declined) return py::none();
  if (!verdict.accepted()) return py::str(verdict.reason);
  if (for_methods) reader.localize_carbonyl_rings();
  return py::cast(reader.molecule(), py::return_value_policy::copy);
}

Verdict::Kind verdict_on(std::string_view text) {
  auto reader = readers().borrow(std::make_unique<Reader>);
  const Verdict::Kind kind = reader->read(text, Dialect::user).kind;
  readers().give_back(std::move(reader));
  return kind;
}

/// Whether the reader can tell by itself that the text is a SMILES, be it that of a salt.
bool is_smiles(std::string_view text) {
  const auto kind = verdict_on(text);
  return kind == Verdict::Kind::accepted || kind == Verdict::Kind::refused;
}

bool is_invalid(std::string_view text) { return verdict_on(text) == Verdict::Kind::invalid; }

py::list list_atoms(const Molecule& molecule) {
  py::list atoms;
  for (const Atom& a : molecule.atoms) {
    py::list bonds;
    for (const Bond& b : a.bonds()) {
      bonds.append(py::dict("to"_a = molecule.atoms[b.to].label,
                            "order"_a = static_cast<int>(b.order), "in_ring"_a = b.in_ring));
    }
    atoms.append(py::dict("label"_a = a.label, "element"_a = data(a.element).number,
                          "aromatic"_a = a.aromatic, "hydrogens"_a = int{a.hydrogens},
                          "charge"_a = a.charge, "ring_size"_a = int{a.ring_size},
                          "bonds"_a = bonds));
  }
  return atoms;
}

}  // namespace

void bind_structures(py::module_& module) {
  py::enum_<Dialect>(module, "Dialect")
      .value("user", Dialect::user)
      .value("normalized", Dialect::normalized);
  py::class_<Molecule>(module, "Molecule").def("atoms", list_atoms);
  py::class_<Model>(module, "Model").def_property_readonly("columns", &Model::columns);
  py::class_<Identity, Model>(module, "Identity").def(py::init());
  module.def("read_molecule", read_molecule, py::arg("text"), py::arg("dialect"),
             py::arg("for_methods") = true);
  module.def("is_invalid", is_invalid, "text"_a);
  module.def("is_smiles", is_smiles, "text"_a);
  module.def("screen", screen_structures);
}

}  // namespace vapora::bindings
