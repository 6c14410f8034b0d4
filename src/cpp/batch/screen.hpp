// Reads a batch of structures, each once, and runs any number of models on them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "batch/model.hpp"
#include "batch/parallel.hpp"
#include "chem/smiles.hpp"

namespace vapora {

/// An index into the messages that `screen` returns. Message 0 is empty.
using MessageCode = std::int32_t;
inline constexpr MessageCode declined = -1;

/// Each output has a row for each structure. A refused structure's numbers are NaN.
struct ModelOutput {
  const Model* model;
  double* values;
  MessageCode* refusals;
  MessageCode* cautions;
};

struct ScreenOutput {
  static constexpr std::size_t descriptor_count = 3;
  double* descriptors;    ///< Heavy atoms, carbons and molar mass in g/mol.
  MessageCode* refusals;  ///< The reader's: a message, or `declined`.
  std::vector<ModelOutput> models;
  bool in_turn;  ///< What one model refuses, the later ones skip.
};

std::vector<std::string> screen(std::span<const std::string_view> texts, Dialect dialect,
                                const ScreenOutput& output, const Execution& execution);

}  // namespace vapora
