#include "bindings/bindings.hpp"
#include "chem/identity.hpp"
#include "chem/reader.hpp"
#include "screening/screen.hpp"

namespace vapora::bindings {
namespace {

/// The tuple keeps the strings alive. Anything else becomes a text that the reader declines.
std::vector<std::string_view> texts_of(const py::tuple& structures) {
  std::vector<std::string_view> texts;
  texts.reserve(structures.size());
  for (const py::handle item : structures) {
    Py_ssize_t size = 0;
    const char* text =
        PyUnicode_Check(item.ptr()) ? PyUnicode_AsUTF8AndSize(item.ptr(), &size) : nullptr;
    if (text == nullptr) {
      PyErr_Clear();
      texts.push_back(always_declined);
    } else {
      texts.emplace_back(text, static_cast<std::size_t>(size));
    }
  }
  return texts;
}

py::dict screen_structures(const py::tuple& structures, const py::function& normalize,
                           const std::vector<const Model*>& models, bool in_turn,
                           std::size_t threads) {
  const auto texts = texts_of(structures);
  auto descriptors = empty_array<Descriptors>(texts.size());
  auto refusals = empty_array<MessageCode>(texts.size());
  ScreenOutput output{descriptors.mutable_data(), refusals.mutable_data(), {}, in_turn};
  py::list results;
  for (const Model* model : models) {
    auto values = empty_array<double>(texts.size(), model->columns());
    auto refused = empty_array<MessageCode>(texts.size());
    auto cautions = empty_array<MessageCode>(texts.size());
    output.models.push_back(
        {model, values.mutable_data(), refused.mutable_data(), cautions.mutable_data()});
    results.append(py::dict("values"_a = values, "refusals"_a = refused, "cautions"_a = cautions));
  }
  const auto messages = [&] {
    ReleasedGil gil;
    const Normalizer normalizer = [&](const std::vector<std::size_t>& rows) {
      return gil.with_gil([&] { return normalize(rows).cast<Normalizer::result_type>(); });
    };
    return screen(texts, normalizer, output, interruptible(threads, gil));
  }();
  return py::dict("descriptors"_a = descriptors, "refusals"_a = refusals, "outputs"_a = results,
                  "messages"_a = messages);
}

py::object read_molecule(std::string_view text, Dialect dialect, bool for_methods) {
  Reader reader;
  const Verdict verdict = reader.read(text, dialect);
  if (verdict.kind == Verdict::Kind::declined) return py::none();
  if (!verdict.accepted()) return py::str(verdict.reason);
  if (for_methods) reader.localize_carbonyl_rings();
  return py::cast(reader.molecule(), py::return_value_policy::copy);
}

/// Whether the reader can tell by itself that the text is a SMILES, be it that of a salt.
bool is_smiles(std::string_view text) {
  const auto kind = Reader().read(text, Dialect::user).kind;
  return kind == Verdict::Kind::accepted || kind == Verdict::Kind::refused;
}

bool is_invalid(std::string_view text) {
  return Reader().read(text, Dialect::user).kind == Verdict::Kind::invalid;
}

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
  PYBIND11_NUMPY_DTYPE(Descriptors, atoms, carbons, molar_mass);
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
  module.def("screen", screen_structures, py::kw_only(), "structures"_a, "normalize"_a, "models"_a,
             "in_turn"_a, "threads"_a);
}

}  // namespace vapora::bindings
