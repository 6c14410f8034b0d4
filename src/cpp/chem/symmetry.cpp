#include "chem/symmetry.hpp"

#include <algorithm>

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
  scratch_ = colors_;
  std::ranges::sort(scratch_);
  // NOLINTNEXTLINE(modernize-use-ranges): before version 16, Clang fails on libstdc++'s subrange.
  return static_cast<std::size_t>(std::unique(scratch_.begin(), scratch_.end()) - scratch_.begin());
}

}  // namespace vapora
