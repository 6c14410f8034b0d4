// The largest structure that the core reads. Each limit is far above any volatile compound.
#pragma once

#include <cstddef>

namespace vapora::limits {

inline constexpr std::size_t characters = 20'000;
inline constexpr std::size_t atoms = 1'000;  ///< Hydrogens do not count.
inline constexpr std::size_t nesting = 1'000;
inline constexpr std::size_t rings = 100;
inline constexpr std::size_t bonds_per_atom = 6;
/// Of all searches in one molecule. A pattern of many wildcards would run for years in a cage.
inline constexpr int matching_steps = 3'000'000;

}  // namespace vapora::limits
