// Work without the GIL, in a way that survives the exit of Python.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

#include "parallel/parallel.hpp"

namespace vapora::bindings {

/// The GIL is released for as long as this lives. Only the thread that made it may use it.
class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() { take_back(); }

  template <class Call>
  auto with_gil(Call call) {
    struct Held {
      ReleasedGil* owner;
      ~Held() { owner->state_ = PyEval_SaveThread(); }
    };
    take_back();
    const Held held{this};
    return call();
  }

 private:
  /// At its exit, Python ends a daemon thread that asks for the GIL by unwinding its stack, which
  /// would abort the process from a destructor. The thread sleeps instead, as it does from 3.14 on.
  void take_back() noexcept {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      while (true) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

  PyThreadState* state_;
};

/// Takes the GIL back now and then, to look for Ctrl-C.
inline Execution interruptible(std::size_t threads, ReleasedGil& gil) {
  return {threads, [&gil] {
            gil.with_gil([] {
              if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
            });
          }};
}

/// Runs `work(execution)`.
template <class Work>
auto without_gil(std::size_t threads, Work work) {
  ReleasedGil gil;
  return work(interruptible(threads, gil));
}

}  // namespace vapora::bindings
