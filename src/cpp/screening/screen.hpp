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
#include "chem/smiles.hpp"
#include "columns/notes.hpp"
#include "parallel/parallel.hpp"

namespace vapora {

struct Structure {
  std::string_view text;
  std::span<const AtomIndex> numbers;  ///< See Reader::read.
};

/// Each array has a row for each structure. A refused structure's numbers are NaN.
struct ModelJob {
  const Model* model;
  double* values;
};

struct ScreenJob {
  double* atoms;  ///< Heavy ones.
  double* carbons;
  double* molar_masses;  ///< g/mol
  std::vector<ModelJob> models;
  bool in_turn;  ///< What one model refuses, the later ones skip.
};

struct ModelNotes {
  Notes reason;  ///< With the reader's.
  Notes caution;
};

struct ScreenNotes {
  Notes reason;  ///< Why a structure is not one neutral molecule.
  std::vector<ModelNotes> models;
};

/// Another text for a structure, or a reason to refuse it, or neither to let the reader's stand.
struct Rewritten {
  std::string text;
  Dialect dialect = Dialect::normalized;
  std::string reason;
  Flags flags = 0;
};

/// For the rows that the reader declines or finds invalid. It is only called on the thread that
/// called `screen`.
using Normalizer = std::function<std::vector<Rewritten>(const std::vector<std::size_t>& rows)>;

ScreenNotes screen(std::span<const Structure> structures, const Normalizer& normalize,
                   const ScreenJob& job, const Execution& execution);

}  // namespace vapora
