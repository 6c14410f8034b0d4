#include "network/neighborhoods.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "chem/hash.hpp"
#include "simd/prefetch.hpp"

namespace vapora {

void Neighborhoods::add(const Perception& subject) {
  const Molecule& molecule = *subject.molecule;
  const auto first = static_cast<std::uint32_t>(atoms_.size());
  atoms_.resize(first + molecule.size());
  std::ranges::transform(molecule.atoms, &atoms_[first], [first](const Atom& atom) {
    return Bonded{atom.slots, atom.degree, first};
  });
  molecules_.push_back(reader_.read(subject, inputs_));
  sizes_.push_back(molecule.size());

  own_.resize(molecule.size());
  finer_.resize(molecule.size());
  for (AtomIndex i = 0; i < molecule.size(); ++i) {
    AtomInputs& inputs = inputs_[first + i];
    inputs = {inputs.traits & seen_.traits, inputs.setting & seen_.setting};
    own_[i] = scramble(inputs.traits + inputs.setting * 0x9E3779B97F4A7C15U);
  }
  hashes_[0].insert(hashes_[0].end(), own_.begin(), own_.end());
  for (std::size_t depth = 1; depth < hashes_.size(); ++depth) {
    for (AtomIndex i = 0; i < molecule.size(); ++i) {
      finer_[i] = scramble(hash_with_neighbors(molecule, i, own_));
    }
    own_.swap(finer_);
    hashes_[depth].insert(hashes_[depth].end(), own_.begin(), own_.end());
  }
}

void Neighborhoods::clear() {
  inputs_.clear();
  molecules_.clear();
  atoms_.clear();
  for (auto& hashes : hashes_) hashes.clear();
  sizes_.clear();
}

/// Gives each atom the class of its hash, and lists the first atom of each class.
void Neighborhoods::number_atoms(std::span<const std::uint64_t> hashes, std::size_t expected) {
  constexpr std::size_t ahead = 16;  // So that the waits for memory overlap.
  constexpr std::uint32_t vacant = ~std::uint32_t{0};
  classes_.swap(coarser_classes_);
  classes_.resize(atoms());
  examples_.clear();
  // A small table stays in the cache. It is made anew as it fills up.
  for (std::size_t atom = 0, size = std::bit_ceil(2 * expected + 16); atom < atoms(); size *= 4) {
    slots_.assign(size, {0, vacant});
    const auto slot_of = [&](std::uint64_t hash) -> Slot& {
      std::size_t at = hash & (size - 1);
      while (slots_[at].kind != vacant && slots_[at].hash != hash) at = (at + 1) & (size - 1);
      return slots_[at];
    };
    for (const std::uint32_t known : examples_) {
      slot_of(hashes[known]) = {hashes[known], classes_[known]};
    }
    for (; atom < atoms() && 2 * examples_.size() < size; ++atom) {
      VAPORA_PREFETCH(&slots_[hashes[std::min(atom + ahead, atoms() - 1)] & (size - 1)]);
      Slot& slot = slot_of(hashes[atom]);
      if (slot.kind == vacant) {
        slot = {hashes[atom], static_cast<std::uint32_t>(examples_.size())};
        examples_.push_back(static_cast<std::uint32_t>(atom));
      }
      classes_[atom] = slot.kind;
    }
  }
}

Neighborhood Neighborhoods::around(std::uint32_t atom) const {
  const auto& [bonds, degree, first] = atoms_[atom];
  Neighborhood found{coarser_classes_[atom], degree, {}};
  for (std::size_t i = 0; i < degree; ++i) {
    found.links[i] = coarser_classes_[first + bonds[i].to] * Bond::kinds +
                     static_cast<std::uint32_t>(bonds[i].kind());
  }
  return found;
}

void Neighborhoods::find_symmetries(std::size_t classes) {
  std::vector<std::uint32_t>& members = coarser_classes_;
  members.assign(classes, 0);
  std::span<const std::uint32_t> rest = classes_;
  for (std::size_t m = 0; m < sizes_.size(); rest = rest.subspan(sizes_[m++])) {
    const auto own = rest.first(sizes_[m]);
    for (const std::uint32_t kind : own) ++members[kind];
    int distinct = 0;
    int unique = 0;
    for (const std::uint32_t kind : own) {
      const std::uint32_t count = std::exchange(members[kind], 0);
      distinct += count > 0 ? 1 : 0;
      unique += count == 1 ? 1 : 0;
    }
    const auto size = static_cast<float>(own.size());
    molecules_[m].symmetry = std::log(size / static_cast<float>(distinct));
    molecules_[m].unique_atoms = static_cast<float>(unique) / size;
  }
}

NetworkInput Neighborhoods::classify() {
  number_atoms(hashes_[0], std::min<std::size_t>(atoms(), 512));
  distinct_inputs_.clear();
  for (const std::uint32_t atom : examples_) distinct_inputs_.push_back(inputs_[atom]);
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    number_atoms(hashes_[layer + 1], std::min(atoms() / 2, 8 * examples_.size()));
    distinct_[layer].clear();
    for (const std::uint32_t atom : examples_) distinct_[layer].push_back(around(atom));
    layers_[layer] = distinct_[layer];
  }
  const std::size_t most_classes = examples_.size();
  find_symmetries(most_classes);
  return {distinct_inputs_, layers_, classes_, sizes_, molecules_, most_classes};
}

}  // namespace vapora
