// Anything that turns a molecule into a row of numbers.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "chem/pool.hpp"
#include "chem/traits.hpp"
#include "columns/flags.hpp"

namespace vapora {

/// A model's working state on one thread.
class Evaluator {
 public:
  /// Both texts are empty if all is well. They stay valid until the next call.
  struct Remarks {
    std::string_view refusal, caution;
    bool is_answer = false;  ///< It needs no estimate beside it.
  };

  virtual ~Evaluator() = default;
  /// Starts to fetch what `evaluate` will need, while other models are at work.
  virtual void prefetch(const Perception& /*subject*/) const {}
  /// The row may be filled in later, by the end of the next flush().
  virtual Remarks evaluate(const Perception& subject, std::span<double> row) = 0;
  virtual void flush() {}
  /// For a text that the reader has refused. The row is NaN.
  virtual void note_refusal(std::string_view /*text*/, Flags /*cause*/, std::span<double> /*row*/) {
  }
};

class Model {
 public:
  virtual ~Model() = default;
  [[nodiscard]] virtual std::size_t columns() const = 0;

  [[nodiscard]] std::unique_ptr<Evaluator> borrow() const {
    return evaluators_.borrow([this] { return make_evaluator(); });
  }
  void give_back(std::unique_ptr<Evaluator> evaluator) const {
    evaluators_.give_back(std::move(evaluator));
  }

 private:
  [[nodiscard]] virtual std::unique_ptr<Evaluator> make_evaluator() const = 0;

  mutable Pool<Evaluator> evaluators_;
};

}  // namespace vapora
