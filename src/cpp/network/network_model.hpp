// An ensemble of networks, with what it knows of the molecules that it was trained on.
#pragma once

#include <cstdint>
#include <span>
#include <vector>
#include <xsimd/xsimd.hpp>

#include "batch/model.hpp"
#include "network/kernels.hpp"

namespace vapora {

/// An atom's element, hydrogens and aromaticity, with its bonds and its neighbours' elements.
/// Parameter sets store these numbers, so the function must never change.
std::uint32_t environment_of(const Molecule& molecule, AtomIndex atom);

/// Its columns are each member's outputs, then the number of atoms in unfamiliar environments,
/// and the number of nitrogen and oxygen atoms.
class NetworkModel : public Model {
 public:
  NetworkModel(std::span<const float> weights, std::size_t members, std::size_t layers,
               std::vector<std::uint32_t> familiar, const std::vector<int>& atomic_numbers);

  [[nodiscard]] std::size_t columns() const override {
    return members_.size() * NetworkShape::outputs + 2;
  }

 private:
  using Aligned = std::vector<float, xsimd::aligned_allocator<float, 64>>;
  class Runner;
  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override;

  NetworkShape shape_;
  std::vector<Aligned> members_;
  std::vector<std::uint32_t> familiar_;  ///< Sorted.
  Traits known_elements_ = 0;
};

}  // namespace vapora
