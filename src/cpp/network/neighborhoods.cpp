#include "network/neighborhoods.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "chem/hash.hpp"
#include "simd/prefetch.hpp"

namespace vapora {
namespace {

std::uint64_t hash_of(AtomInputs inputs) { return scramble(inputs.traits + inputs.setting); }

std::uint64_t hash_of(const Neighborhood& around) {
  std::uint64_t hash = around.center;
  for (const std::uint32_t link : around.links) hash = hash * 1'000'003 + link;
  return scramble(hash);
}

Neighborhood in_classes(Neighborhood around, std::span<const std::uint32_t> classes) {
  const std::span links(around.links, around.degree);
  around.center = classes[around.center];
  for (std::uint32_t& link : links) {
    link = classes[link / Bond::kinds] * Bond::kinds + link % Bond::kinds;
  }
  for (std::size_t i = 1; i < links.size(); ++i) {  // Without a branch on the values.
    for (std::size_t j = i; j > 0; --j) {
      const std::uint32_t low = std::min(links[j - 1], links[j]);
      links[j] = std::max(links[j - 1], links[j]);
      links[j - 1] = low;
    }
  }
  return around;
}

}  // namespace

void Neighborhoods::add(const Perception& subject) {
  const auto first = static_cast<std::uint32_t>(atoms_.size());
  for (const Atom& atom : subject.molecule->atoms) {
    Neighborhood around{static_cast<std::uint32_t>(atoms_.size()), 0, {}};
    for (const Bond& bond : atom.bonds()) {
      around.links[around.degree++] =
          (first + bond.to) * Bond::kinds + static_cast<std::uint32_t>(bond.kind());
    }
    atoms_.push_back(around);
  }
  molecules_.push_back(reader_.read(subject, inputs_));
  sizes_.push_back(subject.molecule->size());
}

void Neighborhoods::clear() {
  inputs_.clear();
  molecules_.clear();
  atoms_.clear();
  sizes_.clear();
}

/// Lists the distinct keys, and makes each atom's class the place of its key in that list.
template <class Key, class KeyOf>
void Neighborhoods::number_atoms(KeyOf key_of, std::vector<Key>& distinct) {
  constexpr std::uint32_t vacant = ~std::uint32_t{0};
  slots_.assign(std::bit_ceil(2 * atoms()), vacant);
  const std::size_t mask = slots_.size() - 1;
  distinct.clear();
  finer_classes_.clear();
  constexpr std::size_t together = 32;  // Their waits for memory overlap.
  std::array<Key, together> keys;
  std::array<std::size_t, together> homes;
  for (std::size_t first = 0; first < atoms(); first += together) {
    const std::size_t count = std::min(together, atoms() - first);
    for (std::size_t i = 0; i < count; ++i) {
      keys[i] = key_of(first + i);
      homes[i] = hash_of(keys[i]) & mask;
      VAPORA_PREFETCH(&slots_[homes[i]]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      std::size_t slot = homes[i];
      while (slots_[slot] != vacant && distinct[slots_[slot]] != keys[i]) slot = (slot + 1) & mask;
      if (slots_[slot] == vacant) {
        slots_[slot] = static_cast<std::uint32_t>(distinct.size());
        distinct.push_back(keys[i]);
      }
      finer_classes_.push_back(slots_[slot]);
    }
  }
  classes_.swap(finer_classes_);
}

void Neighborhoods::find_symmetries(std::size_t classes) {
  std::vector<std::uint32_t>& members = slots_;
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
  const auto seen_of = [this](std::size_t atom) {
    return AtomInputs{inputs_[atom].traits & seen_.traits, inputs_[atom].setting & seen_.setting};
  };
  number_atoms(seen_of, distinct_inputs_);
  std::size_t most_classes = distinct_inputs_.size();
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    number_atoms([this](std::size_t atom) { return in_classes(atoms_[atom], classes_); },
                 distinct_[layer]);
    layers_[layer] = distinct_[layer];
    most_classes = distinct_[layer].size();
  }
  find_symmetries(most_classes);
  return {distinct_inputs_, layers_, classes_, sizes_, molecules_, most_classes};
}

}  // namespace vapora
