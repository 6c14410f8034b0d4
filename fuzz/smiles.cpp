// Any bytes as a SMILES, in both dialects, and what is read through a table with overlapping
// groups.
#include <cstdint>
#include <string_view>

#include "chem/reader.hpp"
#include "groups/tally.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace vapora;
  static const Table table({
      {"diene", RowKind::group, {"C=C-C=C"}, 1, {builtin_classes}, Scale::atoms, {}},
      {"amide", RowKind::group, {"[#7][#6]=O", "a:a"}, 2, {builtin_classes}, Scale::one, {}},
      {"any", RowKind::group, {"[!#16]"}, 3, {}, Scale::one, {}},
      {"ring", RowKind::correction, {"*1~*~*~1"}, 0, {}, Scale::once, {}},
      {"side", RowKind::side, {"[#6][#8]"}, 0, {}, Scale::one, {}},
      {"pair",
       RowKind::pair,
       {},
       0,
       {builtin_classes, builtin_classes},
       Scale::per_partner,
       {{4, 0, 9}, {6, 0, 9}}},
  });
  static Reader reader;
  static Perception subject;
  static Fragmenter fragmenter(table);
  static Tally tally(table);

  for (const Dialect dialect : {Dialect::user, Dialect::normalized}) {
    if (!reader.read({reinterpret_cast<const char*>(bytes), size}, dialect).accepted()) continue;
    reader.localize_carbonyl_rings();
    subject.perceive(reader.molecule());
    if (fragmenter.fragment(subject)) {
      tally.count(subject, fragmenter);
    } else {
      std::string names;
      fragmenter.describe_uncovered(reader.molecule(), names);
      if (names.empty()) __builtin_trap();
    }
  }
  return 0;
}
