// Being a guest among Python's threads: the GIL, Ctrl-C, and objects that several threads call.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <chrono>
#include <mutex>
#include <stdexcept>

#include "linalg/interruption.hpp"

extern "C" void geobci_regain_gil(PyThreadState* state);

namespace geobci::bindings {

namespace py = pybind11;

constexpr std::chrono::milliseconds kPollPeriod{50};

/// Work without the GIL. Long work takes it now and then, so that a signal's handler can end it.
class Released final : detail::Poll {
 public:
  Released() : state_(PyEval_SaveThread()) {}
  ~Released() { geobci_regain_gil(state_); }
  Released(const Released&) = delete;
  Released& operator=(const Released&) = delete;

 private:
  using Clock = std::chrono::steady_clock;

  void operator()() override {
    if (!wanted_) return;
    const Clock::time_point now = Clock::now();
    if (due_ == Clock::time_point()) due_ = now + kPollPeriod;
    if (now < due_) return;
    const detail::Interruptible not_within_a_handler(nullptr);
    geobci_regain_gil(state_);
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      wanted_ = py::module_::import("geobci._support").attr("poll")().cast<bool>();
    } catch (const py::error_already_set&) {
      PyEval_SaveThread();
      throw;
    }
    PyEval_SaveThread();
    due_ = Clock::now() + kPollPeriod;
  }

  PyThreadState* state_;
  bool wanted_ = true;
  Clock::time_point due_;
  detail::Interruptible scope_{this};
};

/// An object with state. Calls take turns, but a second one that would change it is refused.
template <class T>
class Exclusive {
 public:
  /// Made with the GIL.
  class Access {
   public:
    Access(Exclusive& owner, bool changes)
        : owner_(owner), changes_(changes), lock_(owner.mutex_, std::try_to_lock) {
      if (changes && owner_.changing_.exchange(true, std::memory_order_acquire))
        throw std::runtime_error(
            "Another thread is using this object. Give each thread its own, or share it under a "
            "lock.");
      if (lock_) return;
      const Released released;
      lock_.lock();
    }
    ~Access() {
      if (changes_) owner_.changing_.store(false, std::memory_order_release);
    }
    Access(const Access&) = delete;
    Access& operator=(const Access&) = delete;
    T* operator->() const { return &owner_.object_; }

   private:
    Exclusive& owner_;
    bool changes_;
    std::unique_lock<std::recursive_mutex> lock_;  // a signal's handler may look in
  };

  template <class... Arguments>
  explicit Exclusive(Arguments&&... arguments) : object_(std::forward<Arguments>(arguments)...) {}
  Access to_change() { return Access(*this, true); }
  Access to_read() { return Access(*this, false); }

 private:
  T object_;
  std::recursive_mutex mutex_;
  std::atomic<bool> changing_{false};
};

struct Brief {};

/// Binds a member function through Exclusive. `During` is Released for one that may take long.
template <class During = Brief, class T, class Result, class... Arguments>
auto exclusive(Result (T::*member)(Arguments...)) {
  return [member](Exclusive<T>& self, Arguments... arguments) {
    const auto object = self.to_change();
    [[maybe_unused]] const During during{};
    return (object.operator->()->*member)(arguments...);
  };
}

template <class During = Brief, class T, class Result>
auto exclusive(Result (T::*member)() const) {
  return [member](Exclusive<T>& self) {
    const auto object = self.to_read();
    [[maybe_unused]] const During during{};
    return (object.operator->()->*member)();
  };
}

}  // namespace geobci::bindings
