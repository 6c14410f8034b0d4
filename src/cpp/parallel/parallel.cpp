#include "parallel/parallel.hpp"

#include <algorithm>
#include <exception>
#include <future>
#include <stdexcept>
#include <system_error>
#include <vector>

namespace vapora {
namespace {

constexpr std::chrono::milliseconds between_polls(40);

}  // namespace

void Blocks::for_each(const std::function<void(std::size_t, std::size_t)>& work) {
  const std::size_t size = shared_->block_size;
  for (std::size_t begin = 0; (begin = shared_->next.fetch_add(size)) < shared_->count;) {
    work(begin, std::min(begin + size, shared_->count));
    checkpoint();
  }
}

void Blocks::checkpoint() {
  if (shared_->has_failed) throw std::runtime_error("another thread has failed");
  if (poll_ != nullptr && std::chrono::steady_clock::now() - last_poll_ > between_polls) {
    (*poll_)();
    last_poll_ = std::chrono::steady_clock::now();
  }
}

void run_parallel(std::size_t count, std::size_t block_size, const Execution& execution,
                  const std::function<void(Blocks&)>& worker) {
  Blocks::Shared shared{count, block_size};
  std::exception_ptr failure;
  const auto guarded = [&](const auto& step) {
    try {
      step();
    } catch (const std::exception&) {
      if (!shared.has_failed.exchange(true)) failure = std::current_exception();
    }
  };
  const auto help = [&] {
    Blocks blocks(shared, nullptr);
    guarded([&] { worker(blocks); });
  };

  const std::size_t threads = std::min(execution.threads, (count + block_size - 1) / block_size);
  std::vector<std::future<void>> helpers;
  for (std::size_t i = 1; i < threads; ++i) {
    try {
      helpers.push_back(std::async(std::launch::async, help));
    } catch (const std::system_error&) {
      break;  // The system has no more threads to give; those running do all the work.
    }
  }
  Blocks own(shared, execution.poll ? &execution.poll : nullptr);
  guarded([&] { worker(own); });
  for (std::future<void>& helper : helpers) {
    while (helper.wait_for(between_polls) == std::future_status::timeout) {
      guarded([&] { own.checkpoint(); });
    }
    helper.get();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace vapora
