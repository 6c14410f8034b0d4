// An ensemble of networks, with what it knows of the molecules that it was trained on.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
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

/// What a stored network says of itself. The names are in the order of its tensors' rows or
/// columns.
struct NetworkDescription {
  std::size_t layers, width, head;
  std::vector<std::string> atom, bond, molecule, outputs;
  std::vector<std::uint32_t> familiar;
  std::vector<int> atomic_numbers;
};

/// Its columns are each member's outputs and size, then the number of nitrogen and oxygen atoms.
class NetworkModel : public Model {
 public:
  using Tensors = std::map<std::string, std::span<const float>>;

  /// Throws std::invalid_argument if the tensors do not fit, or an input is not one of the core's.
  NetworkModel(std::span<const Tensors> members, NetworkDescription description);

  [[nodiscard]] std::size_t members() const { return members_.size(); }
  [[nodiscard]] std::size_t columns_per_member() const { return own_.outputs.size() + 1; }
  /// Among a member's columns, whose last is "size".
  [[nodiscard]] std::optional<std::size_t> column_of(std::string_view output) const;
  [[nodiscard]] std::size_t polar_column() const { return members() * columns_per_member(); }
  [[nodiscard]] std::size_t columns() const override { return polar_column() + 1; }

 private:
  using Aligned = std::vector<float, xsimd::aligned_allocator<float, 64>>;
  class Runner;
  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override;

  NetworkDescription own_;  ///< Its familiar environments are sorted.
  NetworkShape shape_;
  AtomInputs seen_{};
  std::vector<Aligned> members_;
  Traits known_elements_ = 0;
};

}  // namespace vapora
