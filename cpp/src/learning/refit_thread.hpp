// Runs one job again and again, away from the real-time thread.
//
// Each result is due a fixed number of windows after its request, so that the output does not
// depend on timing as long as the job keeps up.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "linalg/archive.hpp"

namespace geobci::detail {

/// Declare it after all that the job uses, so that it stops first.
class RefitThread {
 public:
  /// With no delay there is no thread, and `request` does the job. Without `wait`, a result that is
  /// late is taken by a later window.
  RefitThread(std::function<void()> job, Index delay, bool wait);
  ~RefitThread();
  RefitThread(const RefitThread&) = delete;
  RefitThread& operator=(const RefitThread&) = delete;

  /// Whether the job's data are the caller's to change.
  bool idle() const { return due_in_ < 0; }
  void request();
  /// Called once a window, before any request.
  void count_window();
  /// True once for each request. It throws what the job threw.
  bool take_result();

  /// Until the job's data can be read.
  void finish() { finished(true); }
  /// After the job's data: a result that was under way is made again from them.
  void transfer(const Archive& archive);

 private:
  bool finished(bool wait);
  void attempt();
  void serve();

  std::function<void()> job_;
  Index delay_, due_in_ = -1;
  bool wait_;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool working_ = false, stopping_ = false;
  std::thread thread_;
};

}  // namespace geobci::detail
