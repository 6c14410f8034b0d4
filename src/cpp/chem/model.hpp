// Anything that turns a molecule into a row of numbers.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

#include "chem/traits.hpp"

namespace vapora {

/// A model's working state on one thread.
class Evaluator {
 public:
  /// Both texts are empty if all is well. They stay valid until the next call.
  struct Remarks {
    std::string_view refusal, caution;
  };

  virtual ~Evaluator() = default;
  /// The row may be filled in later, by the end of the next flush().
  virtual Remarks evaluate(const Perception& subject, std::span<double> row) = 0;
  virtual void flush() {}
};

class Model {
 public:
  virtual ~Model() = default;
  [[nodiscard]] virtual std::size_t columns() const = 0;

  /// Evaluators are reused between calls, which keeps their caches warm. Neither function waits
  /// for the lock: after a fork, its owner may not exist.
  [[nodiscard]] std::unique_ptr<Evaluator> borrow() const {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || idle_.empty()) return make_evaluator();
    auto evaluator = std::move(idle_.back());
    idle_.pop_back();
    return evaluator;
  }
  void give_back(std::unique_ptr<Evaluator> evaluator) const {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock) idle_.push_back(std::move(evaluator));
  }

 private:
  [[nodiscard]] virtual std::unique_ptr<Evaluator> make_evaluator() const = 0;

  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Evaluator>> idle_;
};

}  // namespace vapora
