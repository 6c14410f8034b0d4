#include "bindings/bindings.hpp"
#include "network/inputs.hpp"
#include "network/network_model.hpp"

namespace vapora::bindings {
namespace {

/// What training needs: each atom's traits, environment and element, and each bond from each end.
py::dict graph_of(const Molecule& molecule) {
  std::vector<Traits> traits;
  std::vector<std::uint32_t> environments;
  std::vector<int> numbers;
  std::vector<int> senders;
  std::vector<int> receivers;
  std::vector<int> kinds;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    const Atom& atom = molecule.atoms[i];
    traits.push_back(traits_of(atom));
    environments.push_back(environment_of(molecule, i));
    numbers.push_back(data(atom.element).number);
    for (const Bond& bond : atom.bonds()) {
      senders.push_back(bond.to);
      receivers.push_back(i);
      kinds.push_back(bond.kind());
    }
  }
  return py::dict("traits"_a = traits, "environments"_a = environments, "elements"_a = numbers,
                  "senders"_a = senders, "receivers"_a = receivers, "kinds"_a = kinds);
}

std::unique_ptr<NetworkModel> make_network(
    const std::vector<std::map<std::string, Array<float>>>& members, std::size_t layers,
    std::size_t outputs, std::vector<std::uint32_t> familiar, const std::vector<int>& elements) {
  std::vector<NetworkModel::Tensors> views(members.size());
  for (std::size_t m = 0; m < members.size(); ++m) {
    for (const auto& [name, tensor] : members[m]) views[m][name] = view(tensor);
  }
  return std::make_unique<NetworkModel>(views, NetworkShape{layers, outputs}, std::move(familiar),
                                        elements);
}

}  // namespace

void bind_network(py::module_& module) {
  module.attr("TRAITS") = py::tuple(py::cast(trait_names()));
  module.attr("BOND_KINDS") = py::tuple(py::cast(bond_kind_names()));
  module.attr("NETWORK_WIDTH") = NetworkShape::width;
  module.def("graph_of", graph_of);
  py::class_<NetworkModel, Model>(module, "NetworkModel")
      .def(py::init(&make_network), py::kw_only(), "members"_a, "layers"_a, "outputs"_a,
           "familiar"_a, "elements"_a)
      .def("output_column", &NetworkModel::output_column, "member"_a, "output"_a)
      .def("size_column", &NetworkModel::size_column, "member"_a)
      .def_property_readonly("polar_column", &NetworkModel::polar_column);
}

}  // namespace vapora::bindings
