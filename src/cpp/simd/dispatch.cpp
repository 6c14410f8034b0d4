#include "simd/dispatch.hpp"

#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <xsimd/xsimd.hpp>

namespace vapora {
namespace {

InstructionSet choose() {
  const auto available = available_instruction_sets();
  const char* wanted = std::getenv("VAPORA_SIMD");
  if (wanted == nullptr || *wanted == '\0') return available.back();
  std::string names;
  for (const InstructionSet set : available) {
    if (name_of(set) == wanted) return set;
    names += ' ';
    names += name_of(set);
  }
  throw std::invalid_argument("VAPORA_SIMD must name an instruction set of this processor:" +
                              names);
}

}  // namespace

std::vector<InstructionSet> available_instruction_sets() {
  std::vector sets{InstructionSet::baseline};
#ifdef VAPORA_X86
  const auto processor = xsimd::available_architectures();
  if (processor.fma3_avx2 != 0) sets.push_back(InstructionSet::avx2);
  if (processor.avx512dq != 0 && processor.avx512bw != 0) sets.push_back(InstructionSet::avx512);
#endif
  return sets;
}

std::string_view name_of(InstructionSet set) {
  constexpr std::array<std::string_view, 3> names{"baseline", "avx2", "avx512"};
  return names[static_cast<std::size_t>(set)];
}

InstructionSet chosen_instruction_set() {
  static const InstructionSet chosen = choose();
  return chosen;
}

}  // namespace vapora
