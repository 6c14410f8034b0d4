#include "chem/symmetry.hpp"

#include <bit>
#include <utility>

#include "chem/hash.hpp"

namespace vapora {

bool Coloring::refine(const Molecule& molecule) {
  const std::size_t before = count_distinct();
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    scratch_[i] = scramble(hash_with_neighbors(molecule, i, colors_));
  }
  colors_.swap(scratch_);
  return count_distinct() > before;
}

void Coloring::single_out(std::span<const AtomIndex> atoms) {
  for (const AtomIndex atom : atoms) colors_[atom] = scramble(colors_[atom]);
}

std::uint64_t Coloring::of(std::span<const AtomIndex> atoms) const {
  std::uint64_t sum = 0;
  for (const AtomIndex atom : atoms) sum += colors_[atom];
  return sum;
}

std::size_t Coloring::count_distinct() {
  // The colours are hashes, so they go into a table as they are.
  scratch_.assign(std::bit_ceil(4 * colors_.size()), 0);
  const std::size_t mask = scratch_.size() - 1;
  std::size_t count = 0;
  for (const std::uint64_t color : colors_) {
    std::size_t slot = color & mask;
    while (scratch_[slot] != 0 && scratch_[slot] != color) slot = (slot + 1) & mask;
    count += std::exchange(scratch_[slot], color) == 0 ? 1U : 0U;
  }
  scratch_.resize(colors_.size());
  return count;
}

}  // namespace vapora
