#include "bindings/bindings.hpp"
#include "chem/limits.hpp"
#include "simd/dispatch.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace vapora;
  module.doc() = "The compiled core of vapora. It is private.";
  module.attr("MOST_CHARACTERS") = limits::characters;
  module.attr("MOST_ATOMS") = limits::atoms;
  module.attr("MOST_RINGS") = limits::rings;

  module.def("instruction_set", [] { return name_of(chosen_instruction_set()); });
  module.def("instruction_sets", [] {
    std::vector<std::string_view> names;
    for (const InstructionSet set : available_instruction_sets()) names.push_back(name_of(set));
    return names;
  });

  bindings::bind_columns(module);
  bindings::bind_arrow(module);
  bindings::bind_structures(module);
  bindings::bind_groups(module);
  bindings::bind_table(module);
  bindings::bind_curves(module);
  bindings::bind_fit(module);
  bindings::bind_bank(module);
  bindings::bind_files(module);
  bindings::bind_csv(module);
  bindings::bind_network(module);
}
