// An ensemble of networks, with what it knows of the molecules that it was trained on.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>
#include <xsimd/xsimd.hpp>

#include "chem/model.hpp"
#include "network/kernels.hpp"

namespace vapora {

/// An atom's element, hydrogens and aromaticity, with its bonds and its neighbours' elements.
/// Parameter sets store these numbers, so the function must never change.
std::uint32_t environment_of(const Molecule& molecule, AtomIndex atom);

/// Its columns are each member's outputs and size, then the number of nitrogen and oxygen atoms.
class NetworkModel : public Model {
 public:
  using Tensors = std::map<std::string, std::span<const float>>;

  NetworkModel(std::span<const Tensors> members, NetworkShape shape,
               std::vector<std::uint32_t> familiar, const std::vector<int>& atomic_numbers);

  [[nodiscard]] std::size_t output_column(std::size_t member, std::size_t output) const {
    return member * (shape_.outputs + 1) + output;
  }
  [[nodiscard]] std::size_t size_column(std::size_t member) const {
    return output_column(member, shape_.outputs);
  }
  [[nodiscard]] std::size_t polar_column() const { return output_column(members_.size(), 0); }
  [[nodiscard]] std::size_t columns() const override { return polar_column() + 1; }

 private:
  using Aligned = std::vector<float, xsimd::aligned_allocator<float, 64>>;
  class Runner;
  [[nodiscard]] Aligned lay_out(const Tensors& tensors) const;
  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override;

  NetworkShape shape_;
  std::vector<Aligned> members_;
  std::vector<std::uint32_t> familiar_;  ///< Sorted.
  Traits known_elements_ = 0;
};

}  // namespace vapora
