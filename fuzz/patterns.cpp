// Any bytes as a pattern. One that compiles is matched, and its local part must match wherever it
// does.
#include <cstdint>
#include <stdexcept>

#include "chem/reader.hpp"
#include "groups/matcher.hpp"
#include "groups/smarts.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace vapora;
  static Reader reader;
  static const Perception subject = [] {
    reader.read("C1CC1C(=O)Nc1ccc2[nH]c(Cl)cc2c1S(=O)(=O)C#CC(F)(F)[N+](=O)[O-]", Dialect::user);
    Perception perception;
    perception.perceive(reader.molecule());
    return perception;
  }();

  try {
    subject.steps_left = limits::matching_steps;
    const Pattern pattern = compile_smarts({reinterpret_cast<const char*>(bytes), size});
    const Pattern local = pattern.local_part();
    for (AtomIndex atom = 0; atom < subject.molecule->size(); ++atom) {
      if (matches_at(pattern, subject, atom) && !matches_at(local, subject, atom)) __builtin_trap();
    }
  } catch (const std::logic_error&) {
    return 0;
  }
  return 0;
}
