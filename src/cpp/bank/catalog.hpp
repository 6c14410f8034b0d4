// A list of compounds, in which a molecule is found however it is spelled.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "bank/isomorphism.hpp"
#include "chem/model.hpp"
#include "chem/reader.hpp"

namespace vapora {

/// Mirror images are one compound. Its two columns are the entry's number or -1, and Match flags.
class Catalog : public Model {
 public:
  static constexpr std::size_t entry_column = 0, flags_column = 1;
  enum class Match : std::uint8_t {
    isotopologue = 1,
    more_specific = 2,  ///< The molecule picks an isomer, and the entry does not.
    other_isomer = 4,   ///< It contradicts each listed isomer, if there are any.
  };

  /// Numbers the entries from 0. One that the reader does not accept is never found.
  Verdict add(std::size_t number, std::string_view text, Dialect dialect);

  [[nodiscard]] std::size_t columns() const override { return 2; }

  /// Tanimoto's coefficient of each entry, over the atoms and their environments.
  void similarities(const Molecule& molecule, std::span<double> out) const;

 private:
  struct Entry {
    std::size_t number;
    std::uint64_t key;
    std::size_t next;  ///< In the same bucket, plus one.
    Molecule molecule;
    std::vector<std::uint64_t> traits, environments;
    Stereo stereo;
  };
  class Finder;
  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override;
  void link(std::size_t place);

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> buckets_ =
      std::vector<std::uint32_t>(64);  ///< First entries, plus one.
  Reader reader_;
  Perception perception_;
};

}  // namespace vapora
