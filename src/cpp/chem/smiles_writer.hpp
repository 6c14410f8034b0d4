// Writes a sketch as a SMILES, which the reader then takes like any other.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "chem/sketch.hpp"

namespace vapora {

/// Keeps its buffers between calls.
class SmilesWriter {
 public:
  /// What RDKit would read the molfile as, or nothing where RDKit has to decide.
  std::optional<std::string_view> from_molfile(std::string_view molfile);

 private:
  struct Visit {
    int rank = -1;  ///< In the order of writing.
    int parent_bond = -1;
  };

  void search(int atom, int by_bond);
  bool write_from(int atom);
  bool write_atom(int index, std::span<const int> written_bonds);
  void write_bond(int index, int from);
  bool write_ring_number(int bond, int atom);
  [[nodiscard]] Visit& visit(int atom) { return visits_[static_cast<std::size_t>(atom)]; }

  Sketch sketch_;
  std::string text_;
  std::vector<Visit> visits_;
  int visited_ = 0;
  std::vector<int> open_rings_;  ///< By ring number, less one: the bond, or -1.
};

}  // namespace vapora
