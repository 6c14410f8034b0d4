// Reads a batch of structures, each once, and runs any number of models on them.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "chem/model.hpp"
#include "parallel/parallel.hpp"
#include "screening/messages.hpp"

namespace vapora {

/// Each output has a row for each structure. A refused structure's numbers are NaN.
struct ModelOutput {
  const Model* model;
  double* values;
  MessageCode* refusals;
  MessageCode* cautions;
};

struct Descriptors {
  double atoms, carbons;  ///< Heavy ones.
  double molar_mass;      ///< g/mol
};

struct ScreenOutput {
  Descriptors* descriptors;
  MessageCode* refusals;  ///< The reader's.
  std::vector<ModelOutput> models;
  bool in_turn;  ///< What one model refuses, the later ones skip.
};

/// For each of the rows that the reader declines or finds invalid: its text in the normalised
/// dialect, or a reason to refuse it, or neither to let the reader's reason stand. It is only
/// called on the thread that called `screen`.
using Normalizer = std::function<std::vector<std::pair<std::string, std::string>>(
    const std::vector<std::size_t>& rows)>;

std::vector<std::string> screen(std::span<const std::string_view> texts,
                                const Normalizer& normalize, const ScreenOutput& output,
                                const Execution& execution);

}  // namespace vapora
