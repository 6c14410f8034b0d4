// A model whose one number is the same for every spelling of a molecule.
#pragma once

#include <memory>

#include "chem/model.hpp"
#include "chem/symmetry.hpp"

namespace vapora {

/// The number is a hash of 53 bits. It knows nothing of stereochemistry.
class Identity : public Model {
 public:
  [[nodiscard]] std::size_t columns() const override { return 1; }

 private:
  class Hasher : public Evaluator {
   public:
    Remarks evaluate(const Perception& subject, std::span<double> row) override {
      coloring_.reset(subject.hashes);
      while (coloring_.refine(*subject.molecule)) {
      }
      row[0] = static_cast<double>(coloring_.of_molecule() >> 11U);
      return {};
    }

   private:
    Coloring coloring_;
  };

  [[nodiscard]] std::unique_ptr<Evaluator> make_evaluator() const override {
    return std::make_unique<Hasher>();
  }
};

}  // namespace vapora
