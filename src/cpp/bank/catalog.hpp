// A list of compounds, in which a molecule is found however it is spelled.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "bank/isomorphism.hpp"
#include "chem/model.hpp"
#include "chem/smiles.hpp"

namespace vapora {

/// Mirror images are one compound. Its two columns are the entry's number or -1, and Match flags.
/// An entry is read only when a molecule with the same heavy atoms is looked for.
class Catalog : public Model {
 public:
  static constexpr std::size_t entry_column = 0, flags_column = 1;
  enum class Match : std::uint8_t {
    isotopologue = 1,
    more_specific = 2,  ///< The molecule picks an isomer, and the entry does not.
    other_isomer = 4,   ///< It contradicts each listed isomer, if there are any.
    /// It may be an entry with isotopes, or with an element that the reader lacks. RDKit can tell.
    undecided = 8,
  };

  /// A SMILES with atom maps is in the normalised dialect. One that the reader does not accept is
  /// never found.
  /// The first `answers` of them have curves.
  Catalog(std::vector<std::string> structures, std::size_t answers);
  Catalog(const Catalog&) = delete;
  Catalog& operator=(const Catalog&) = delete;
  ~Catalog() override;

  [[nodiscard]] std::size_t columns() const override { return 2; }
  [[nodiscard]] std::size_t size() const { return structures_.size(); }

  /// Tanimoto's coefficient of each entry, over the atoms and their environments.
  void similarities(const Molecule& molecule, std::span<double> out) const;

 private:
  struct Entry {
    std::size_t number;
    Molecule molecule;
    std::vector<std::uint64_t> traits, environments;
    Stereo stereo;
  };
  struct Shelf {
    std::vector<std::uint64_t> keys;  ///< Of each entry, apart from them for a quick search.
    std::vector<Entry> entries;
    std::vector<std::pair<Flags, std::uint64_t>> refused;  ///< Their causes and formulas.
  };
  /// The entries whose heavy atoms hash alike.
  struct Slot {
    std::vector<std::uint32_t> numbers;
    mutable std::atomic<const Shelf*> shelf = nullptr;
  };
  class Finder;
  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override;
  [[nodiscard]] const Shelf& shelf_of(const Slot& slot) const;

  std::vector<std::string> structures_;
  std::size_t answers_;
  std::vector<Slot> slots_;
};

}  // namespace vapora
