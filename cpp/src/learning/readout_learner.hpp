// Refits a tangent classifier's readout after each trial, away from the real-time thread.
//
// That thread only sums windows into an inbox, hands the inbox over, and later swaps one pointer.
#pragma once

#include "learning/example_memory.hpp"
#include "learning/labels.hpp"
#include "learning/refit_thread.hpp"
#include "linear/linear.hpp"

namespace geobci::detail {

struct Readout {
  Readout(Linear from, Index channels, Index bands)
      : linear(std::move(from)), rows(linear.weights, channels, bands) {}

  Linear linear;
  TangentRows rows;
};

class ReadoutLearner {
 public:
  ReadoutLearner(const TangentSettings& settings, Index channels);

  /// Called once a window. It replaces `current` when a refit is due.
  void step(const std::vector<Padded>& tangents, int label, std::unique_ptr<Readout>& current);
  /// What has been learned so far becomes an earlier day's.
  void begin_day() { filling_.new_day = true; }
  void transfer(const Archive& archive, std::unique_ptr<Readout>& current);

 private:
  struct Inbox {
    Matrix sums;  // of tangent vectors, one example a row
    std::vector<int> labels;
    std::vector<Index> windows;
    Index count = 0;
    bool new_day = false;
  };

  void collect(const std::vector<Padded>& tangents, int label);
  void refit();

  Index channels_, bands_, classes_, batch_;
  Inbox filling_;
  bool open_ = false;  // whether the last example takes more windows
  Eigen::RowVectorXd vector_;

  // The thread's, unless it is idle.
  Inbox handed_;
  ExampleMemory memory_;
  std::unique_ptr<Readout> result_;

  RefitThread thread_;
};

}  // namespace geobci::detail
