// How a host program ends a long call. The core only asks, at places where an exception leaves
// every object in order.
#pragma once

#include <atomic>
#include <utility>

namespace geobci::detail {

/// Throws to end the work.
class Poll {
 public:
  virtual void operator()() = 0;

 protected:
  ~Poll() = default;
};

/// While it lives, this thread's work asks the poll, or with null asks none.
class Interruptible {
 public:
  explicit Interruptible(Poll* poll) {
    if (poll) ever().store(true, std::memory_order_relaxed);
    if (poll || present()) replaced_ = true, before_ = std::exchange(own(), poll);
  }
  ~Interruptible() {
    if (replaced_) own() = before_;
  }
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;

  /// A thread's first look at its own variables may allocate, so it is spared where nobody polls.
  static Poll* present() { return ever().load(std::memory_order_relaxed) ? own() : nullptr; }

 private:
  static std::atomic<bool>& ever() {
    static std::atomic<bool> flag{false};
    return flag;
  }
  static Poll*& own() {
    thread_local Poll* poll = nullptr;
    return poll;
  }

  bool replaced_ = false;
  Poll* before_ = nullptr;
};

inline void interruption_point() {
  if (Poll* poll = Interruptible::present()) (*poll)();
}

}  // namespace geobci::detail
