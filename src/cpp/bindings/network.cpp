#include "bindings/bindings.hpp"
#include "network/network_model.hpp"

namespace vapora::bindings {
namespace {

/// What training needs: each atom's traits, environment and element, and each bond from each end.
py::tuple graph_of(const Molecule& molecule) {
  std::vector<std::array<std::uint64_t, 3>> atoms;
  std::vector<std::array<int, 3>> bonds;
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    const Atom& atom = molecule.atoms[i];
    atoms.push_back({traits_of(atom), environment_of(molecule, i),
                     static_cast<std::uint64_t>(data(atom.element).number)});
    for (const Bond& bond : atom.bonds()) bonds.push_back({bond.to, i, bond.kind()});
  }
  return py::make_tuple(atoms, bonds);
}

}  // namespace

void bind_network(py::module_& module) {
  module.def("graph_of", graph_of);
  py::class_<NetworkModel, Model>(module, "NetworkModel")
      .def(py::init([](const Array<float>& weights, std::size_t layers,
                       std::vector<std::uint32_t> familiar, const std::vector<int>& elements) {
        return std::make_unique<NetworkModel>(view(weights),
                                              static_cast<std::size_t>(weights.shape(0)), layers,
                                              std::move(familiar), elements);
      }));
}

}  // namespace vapora::bindings
