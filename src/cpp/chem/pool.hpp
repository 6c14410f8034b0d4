// Working states that are reused between calls, which keeps their caches warm.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace vapora {

/// Neither function waits for the lock: after a fork, its owner may not exist.
template <class State>
class Pool {
 public:
  template <class Make>
  [[nodiscard]] std::unique_ptr<State> borrow(Make make) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || idle_.empty()) return make();
    auto state = std::move(idle_.back());
    idle_.pop_back();
    return state;
  }

  void give_back(std::unique_ptr<State> state) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock) idle_.push_back(std::move(state));
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<State>> idle_;
};

}  // namespace vapora
