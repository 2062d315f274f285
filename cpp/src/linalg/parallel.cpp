#include "linalg/parallel.hpp"

#include <atomic>
#include <cfenv>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "geobci/runtime.hpp"
#include "linalg/errors.hpp"

#ifdef __linux__
#include <sched.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#endif

namespace geobci {
namespace {

/// Starting a thread and warming its buffers costs about as much as this many operations.
constexpr double kFlopsPerThread = 8e6;

int default_threads() {
  // joblib and Dask set this in their workers, to share the cores out.
  if (const char* limit = std::getenv("OMP_NUM_THREADS"); limit && std::atoi(limit) > 0)
    return std::atoi(limit);
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

std::atomic<int>& thread_limit() {
  static std::atomic<int> limit{default_threads()};
  return limit;
}

/// Threads inside a batch kernel, over the whole process.
std::atomic<int> busy_threads{0};

thread_local int own_cap = 0;

/// The caller's thread, and as many helpers as other callers leave free.
class Seats {
 public:
  explicit Seats(int wanted) {
#ifndef _WIN32
    [[maybe_unused]] static const int registered =
        pthread_atfork(nullptr, nullptr, [] { busy_threads = 0; });
#endif
    int busy = busy_threads;
    do {
      count_ = std::max(1, std::min(wanted, num_threads() - busy));
    } while (!busy_threads.compare_exchange_weak(busy, busy + count_));
  }
  ~Seats() { busy_threads -= count_; }
  Seats(const Seats&) = delete;
  Seats& operator=(const Seats&) = delete;

  int count() const { return count_; }

 private:
  int count_;
};

/// Passes the caller's interruption on to its helpers.
class SharedPoll final : public detail::Poll {
 public:
  void operator()() override {
    if (std::this_thread::get_id() != caller_) {
      if (stopped_) throw std::runtime_error("interrupted");
      return;
    }
    try {
      (*host_)();
    } catch (...) {
      interruption = std::current_exception(), stopped_ = true;
      throw;
    }
  }
  Poll* if_needed() { return host_ ? this : nullptr; }

  std::exception_ptr interruption;

 private:
  Poll* host_ = detail::Interruptible::present();
  std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<bool> stopped_{false};
};

/// Takes the next run of tasks, or returns false. Long runs keep threads from faulting in the same
/// pages of a new output, and they shorten toward the end so that all threads finish together.
bool claim(std::atomic<Index>& next, Index count, int threads, Index& begin, Index& end) {
  begin = next;
  do {
    end = begin + std::max<Index>(1, (count - begin) / (4 * threads));
  } while (begin < count && !next.compare_exchange_weak(begin, end));
  return begin < count;
}

}  // namespace

int num_threads() { return thread_limit(); }

void set_num_threads(int count) {
  if (count < 1) detail::refuse("The number of threads must be at least 1, not ", count, ".");
  thread_limit() = count;
}

int detail::cap_own_threads(int count) { return std::exchange(own_cap, count); }

std::thread detail::start_thread(std::function<void()> work) {
  std::fenv_t arithmetic;
  std::fegetenv(&arithmetic);
  return std::thread([arithmetic, run = std::move(work)] {
    std::fesetenv(&arithmetic);
    run();
  });
}

void detail::parallel_for(Index count, double flops, const std::function<Task()>& make_worker) {
  if (count == 0) return;
  const double worthwhile = double(count) * std::min(1.0, flops / kFlopsPerThread);
  const Seats seats(
      static_cast<int>(std::min<double>(worthwhile, own_cap ? own_cap : num_threads())));
  std::atomic<Index> next{0};
  std::mutex guard;
  std::exception_ptr failure;
  Index failed_task = count;
  SharedPoll poll;

  const auto work = [&] {
    const Interruptible scope(poll.if_needed());
    Index task = -1;
    try {
      const Task worker = make_worker();
      for (Index end = 0; claim(next, count, seats.count(), task, end);)
        for (; task < end; ++task) interruption_point(), worker(task);
    } catch (...) {
      next = count;
      const std::lock_guard lock(guard);
      if (task < failed_task) failed_task = task, failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  helpers.reserve(seats.count() - 1);
  try {
    for (int i = 1; i < seats.count(); ++i) helpers.push_back(start_thread(work));
  } catch (const std::system_error&) {  // out of threads: those that started do the work
  }
  work();
  for (std::thread& helper : helpers) helper.join();
  if (poll.interruption) std::rethrow_exception(poll.interruption);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace geobci
