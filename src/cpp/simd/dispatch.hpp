// Chooses, at run time, among the instruction sets that the kernels were compiled for.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace vapora {

/// The baseline is what every processor of the target has: SSE2 on x86-64, NEON on AArch64.
enum class InstructionSet : std::uint8_t { baseline, avx2, avx512 };

/// Those that this processor runs, the fastest last.
std::vector<InstructionSet> available_instruction_sets();
std::string_view name_of(InstructionSet set);

/// The fastest, unless the environment variable VAPORA_SIMD names another that is available.
InstructionSet chosen_instruction_set();

}  // namespace vapora

/// The named function, from the namespace of the chosen instruction set.
#ifdef VAPORA_X86
#define VAPORA_DISPATCH(function)                                        \
  (chosen_instruction_set() == InstructionSet::avx512 ? avx512::function \
   : chosen_instruction_set() == InstructionSet::avx2 ? avx2::function   \
                                                      : baseline::function)
#else
#define VAPORA_DISPATCH(function) baseline::function
#endif
