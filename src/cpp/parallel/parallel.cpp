#include "parallel/parallel.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace vapora {

void Blocks::for_each(const std::function<void(std::size_t, std::size_t)>& work) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds between_polls(40);
  auto last_poll = Clock::now();
  for (std::size_t begin = 0; (begin = next_->fetch_add(size_)) < count_;) {
    work(begin, std::min(begin + size_, count_));
    if (poll_ != nullptr && Clock::now() - last_poll > between_polls) {
      (*poll_)();
      last_poll = Clock::now();
    }
  }
}

void run_parallel(std::size_t count, std::size_t block_size, const Execution& execution,
                  const std::function<void(Blocks&)>& worker) {
  std::atomic<std::size_t> next = 0;
  std::atomic_flag failed;
  std::exception_ptr failure;
  const auto run = [&](const std::function<void()>* poll) {
    try {
      Blocks blocks(next, count, block_size, poll);
      worker(blocks);
    } catch (...) {
      next = count;
      if (!failed.test_and_set()) failure = std::current_exception();
    }
  };

  const std::size_t threads = std::min(execution.threads, (count + block_size - 1) / block_size);
  std::vector<std::thread> helpers;
  helpers.reserve(threads);
  for (std::size_t i = 1; i < threads; ++i) {
    try {
      helpers.emplace_back(run, nullptr);
    } catch (const std::system_error&) {
      break;  // The system has no more threads to give; those running do all the work.
    }
  }
  run(execution.poll ? &execution.poll : nullptr);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace vapora
