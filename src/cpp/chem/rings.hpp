// Ring perception: which bonds lie in rings, and the smallest rings through them.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "chem/molecule.hpp"

namespace vapora {

class Rings {
 public:
  /// Sets `in_ring` on the bonds, and `ring_bonds` and `ring_size` on the atoms, whose
  /// hydrogens must be known.
  void perceive(Molecule& molecule);

  /// The rings that could be aromatic: each is a smallest ring through one of its bonds, and none
  /// of its atoms has four neighbours. Atoms come in ring order.
  [[nodiscard]] std::size_t flat_count() const { return flat_.size(); }
  [[nodiscard]] std::span<const AtomIndex> flat(std::size_t i) const { return atoms_of(flat_[i]); }

  /// Whether some bond of a flat ring lies in no other ring as small.
  [[nodiscard]] bool is_unrivalled(std::size_t i) const { return flat_[i].unrivalled; }

  /// False if there were too many equally small flat rings to list.
  [[nodiscard]] bool complete() const { return steps_left_ > 0; }

 private:
  struct Ring {
    std::size_t begin, size;
    std::uint64_t key;  ///< The same for the same atoms, in any order.
    bool unrivalled;
  };

  [[nodiscard]] std::span<const AtomIndex> atoms_of(const Ring& ring) const {
    return {members_.data() + ring.begin, ring.size};
  }
  void trace_closure(Molecule& molecule, AtomIndex a, AtomIndex b);
  void perceive_fused(Molecule& molecule);
  std::size_t smallest_ring(const Molecule& molecule, AtomIndex from, AtomIndex to);
  void list_flat_rings(const Molecule& molecule, AtomIndex atom, bool unrivalled);

  std::vector<AtomIndex> members_;
  std::vector<Ring> traced_, flat_;
  std::vector<AtomIndex> distance_, queue_, path_;
  int steps_left_ = 0;
};

template <class Visit>
void for_each_bond(std::span<const AtomIndex> ring, Visit visit) {
  AtomIndex previous = ring.back();
  for (const AtomIndex atom : ring) visit(std::exchange(previous, atom), atom);
}

/// The number of independent rings among the bonds that `counts` accepts, and of the connected
/// systems that those bonds form.
struct RingCount {
  int rings = 0, systems = 0;
};
RingCount count_rings(const Molecule& molecule, bool (*counts)(const Bond&));

}  // namespace vapora
