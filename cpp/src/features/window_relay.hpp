// Hands windows to a second thread, so that the front end can work ahead of the classifier.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "features/frontend.hpp"

namespace geobci::detail {

class WindowRelay {
 public:
  /// The thread calls `consume` with a copy of each window, in order.
  WindowRelay(Index channels, Index bands, std::function<void(const Window&)> consume);
  ~WindowRelay();
  WindowRelay(const WindowRelay&) = delete;
  WindowRelay& operator=(const WindowRelay&) = delete;

  void pass(const Window& window);
  /// Until every window has been consumed. It throws what `consume` threw.
  void drain();

 private:
  struct Slot {
    std::vector<Padded> covariances;
    Window window;
  };

  void serve();

  std::function<void(const Window&)> consume_;
  std::vector<Slot> slots_;
  std::size_t passed_ = 0, consumed_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::thread thread_;
};

}  // namespace geobci::detail
