// Shares a loop among threads that live for one call, so that nothing survives a fork.
#pragma once

#include <atomic>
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

 private:
  friend void run_parallel(std::size_t, std::size_t, const Execution&,
                           const std::function<void(Blocks&)>&);
  Blocks(std::atomic<std::size_t>& next, std::size_t count, std::size_t size,
         const std::function<void()>* poll)
      : next_(&next), count_(count), size_(size), poll_(poll) {}

  std::atomic<std::size_t>* next_;
  std::size_t count_, size_;
  const std::function<void()>* poll_;
};

/// Runs `worker` once on each thread. The first exception stops them all and is rethrown.
void run_parallel(std::size_t count, std::size_t block_size, const Execution& execution,
                  const std::function<void(Blocks&)>& worker);

/// For work that needs no state of its own on each thread.
inline void parallel_for(std::size_t count, std::size_t block_size, const Execution& execution,
                         const std::function<void(std::size_t, std::size_t)>& work) {
  run_parallel(count, block_size, execution, [&work](Blocks& blocks) { blocks.for_each(work); });
}

}  // namespace vapora
