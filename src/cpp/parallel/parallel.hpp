// Shares a loop among threads that live for one call, so that nothing survives a fork.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>

namespace vapora {

struct Execution {
  std::size_t threads = 1;
  /// Called on the calling thread every few hundredths of a second. It stops the work by throwing.
  std::function<void()> poll;
};

/// Hands out consecutive blocks of [0, count) to whichever thread asks next.
class Blocks {
 public:
  /// Calls `work(begin, end)` until no block is left.
  void for_each(const std::function<void(std::size_t, std::size_t)>& work);

  /// Throws if the work is to stop. A block that may take long calls it now and then.
  void checkpoint();

 private:
  struct Shared {
    std::size_t count, block_size;
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> has_failed = false;
  };
  friend void run_parallel(std::size_t, std::size_t, const Execution&,
                           const std::function<void(Blocks&)>&);
  Blocks(Shared& shared, const std::function<void()>* poll) : shared_(&shared), poll_(poll) {}

  Shared* shared_;
  const std::function<void()>* poll_;
  std::chrono::steady_clock::time_point last_poll_ = std::chrono::steady_clock::now();
};

/// Runs `worker` once on each thread. The first exception stops them all and is rethrown.
void run_parallel(std::size_t count, std::size_t block_size, const Execution& execution,
                  const std::function<void(Blocks&)>& worker);

/// For work that needs no state of its own on each thread.
template <class Work>
void parallel_for(std::size_t count, std::size_t block_size, const Execution& execution,
                  Work work) {
  if (count > block_size) {
    const auto worker = [&work](Blocks& blocks) { blocks.for_each(std::ref(work)); };
    run_parallel(count, block_size, execution, worker);
  } else if (count > 0) {
    work(std::size_t{0}, count);
  }
}

}  // namespace vapora
