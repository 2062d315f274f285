#include "learning/refit_thread.hpp"

#include <utility>

#include "linalg/parallel.hpp"

namespace geobci::detail {

RefitThread::RefitThread(std::function<void()> job, Index delay, bool wait)
    : job_(std::move(job)), delay_(delay), wait_(wait) {
  // MinGW's mutex and condition allocate at their first use, which must not be in a step.
  std::unique_lock lock(mutex_);
  changed_.wait_until(lock, std::chrono::system_clock::time_point());
  if (delay_ > 0) thread_ = start_thread([this] { serve(); });
}

RefitThread::~RefitThread() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void RefitThread::request() {
  due_in_ = delay_;
  if (!thread_.joinable()) return attempt();
  {
    const std::lock_guard lock(mutex_);
    working_ = true;
  }
  changed_.notify_all();
}

void RefitThread::count_window() {
  if (due_in_ > 0) --due_in_;
}

bool RefitThread::take_result() {
  if (due_in_ != 0 || !finished(wait_)) return false;
  due_in_ = -1;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return true;
}

bool RefitThread::finished(bool wait) {
  std::unique_lock lock(mutex_);
  if (wait) changed_.wait(lock, [this] { return !working_; });
  return !working_;
}

void RefitThread::attempt() {
  const Interruptible not_within_a_step(nullptr);
  try {
    job_();
  } catch (...) {
    failure_ = std::current_exception();
  }
}

void RefitThread::serve() {
  keep_to_this_thread();  // leave the other cores to the decoder
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return working_ || stopping_; });
    if (stopping_) return;
    lock.unlock();
    attempt();
    lock.lock();
    working_ = false;
    changed_.notify_all();
  }
}

void RefitThread::transfer(const Archive& archive) {
  archive.number("due_in", due_in_, -1, double(delay_));
  if (archive.restores() && !idle()) attempt();
}

}  // namespace geobci::detail
