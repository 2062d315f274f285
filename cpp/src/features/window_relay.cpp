#include "features/window_relay.hpp"

#include <utility>

#include "linalg/parallel.hpp"

namespace geobci::detail {
namespace {

/// Threads that wake each other for every window tend to be put on one core. So the front end
/// works in long spells: once the slots are full, it sleeps until few are left.
constexpr std::size_t kSlots = 16, kFew = 4;

}  // namespace

WindowRelay::WindowRelay(Index channels, Index bands, std::function<void(const Window&)> consume)
    : consume_(std::move(consume)),
      slots_(kSlots, Slot{std::vector<Padded>(bands, Padded(channels)), {}}),
      thread_(start_thread([this] { serve(); })) {}

WindowRelay::~WindowRelay() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void WindowRelay::pass(const Window& window) {
  std::unique_lock lock(mutex_);
  if (passed_ - consumed_ == kSlots)
    changed_.wait(lock, [this] { return passed_ - consumed_ <= kFew; });
  Slot& slot = slots_[passed_ % kSlots];
  lock.unlock();
  slot.window = window;
  for (std::size_t band = 0; window.has_covariances && band < slot.covariances.size(); ++band)
    slot.window.covariances[band] = &(slot.covariances[band] = *window.covariances[band]);
  lock.lock();
  ++passed_;
  changed_.notify_all();
}

void WindowRelay::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return consumed_ == passed_; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void WindowRelay::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return consumed_ < passed_ || stopping_; });
    if (stopping_) return;
    lock.unlock();
    try {
      if (!failure_) consume_(slots_[consumed_ % kSlots].window);
    } catch (...) {
      failure_ = std::current_exception();
    }
    lock.lock();
    if (passed_ - ++consumed_ <= kFew) changed_.notify_all();
  }
}

}  // namespace geobci::detail
