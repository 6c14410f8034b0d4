// Most rings are fused to no other. One walk round such a ring then serves all the patterns that
// are rings themselves, as those for ortho, meta and para are.
#pragma once

#include <array>
#include <span>
#include <utility>

#include "groups/matcher.hpp"

namespace vapora {

class LoneRing {
 public:
  LoneRing(const Perception& subject, AtomIndex first) : subject_(&subject) { atoms_[0] = first; }

  /// Whether the first atom lies in a small ring that is fused to no other.
  bool exists() {
    if (!std::exchange(is_walked_, true)) walk();
    return size_ != 0;
  }

  [[nodiscard]] std::span<const AtomIndex> atoms() const { return {atoms_.data(), size_}; }

  /// Either way round, for a plain ring whose first atom is known to pass.
  [[nodiscard]] bool matches(const Pattern& pattern) const {
    if (pattern.atoms.size() != size_ || (kinds_ & ~unsigned{pattern.atoms[1].parent.kinds}) != 0) {
      return false;
    }
    Traits lacking_forwards = 0;
    Traits lacking_backwards = 0;
    for (std::size_t i = 1; i < size_; ++i) {
      lacking_forwards |= subject_->traits[atoms_[i]] & ~pattern.atoms[i].possible;
      lacking_backwards |= subject_->traits[atoms_[size_ - i]] & ~pattern.atoms[i].possible;
    }
    return std::min(lacking_forwards, lacking_backwards) == 0;
  }

  /// Whether no earlier atom of the ring could start the pattern.
  [[nodiscard]] bool is_lowest_start(const Pattern& pattern) const {
    return std::ranges::none_of(atoms(), [&](AtomIndex atom) {
      return atom < atoms_[0] && might_pass(pattern.atoms[0], *subject_, atom);
    });
  }

 private:
  void walk() {
    const auto& atoms = subject_->molecule->atoms;
    const std::size_t size = atoms[atoms_[0]].ring_size;
    if (size == 0 || size >= atoms_.size()) return;
    AtomIndex behind = no_atom;
    for (std::size_t i = 0; i < size; ++i) {
      const Atom& atom = atoms[atoms_[i]];
      if (atom.ring_bonds != 2) return;
      const auto goes_on = [behind](const Bond& b) { return b.in_ring > (b.to == behind); };
      const Bond& bond = atom.first_of(atom.slots_where(goes_on));
      kinds_ |= 1U << static_cast<unsigned>(bond.kind());
      behind = atoms_[i];
      atoms_[i + 1] = bond.to;
    }
    size_ = size;
  }

  const Perception* subject_;
  std::array<AtomIndex, 9> atoms_;  ///< In order, and then the first again.
  std::size_t size_ = 0;
  unsigned kinds_ = 0;  ///< Of its bonds.
  bool is_walked_ = false;
};

}  // namespace vapora
