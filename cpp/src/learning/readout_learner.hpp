// Refits a readout of tangents after each trial, away from the real-time thread.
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
  ReadoutLearner(const Linear& start, const Retraining& settings, Index channels, Index bands);

  /// Called once a window. It replaces `current` when a refit is due.
  void step(const Tangents& tangents, int label, std::unique_ptr<Readout>& current);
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

  void collect(const Tangents& tangents, int label);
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

/// Linear scores of tangents, which learn from labelled windows if they have Retraining.
class LearningReadout {
 public:
  /// `shape` gives the number of bands and channels.
  LearningReadout(const Linear& start, const std::optional<Retraining>& retraining,
                  const Tangents& shape)
      : current_(std::make_unique<Readout>(start, shape[0].rows(), Index(shape.size()))) {
    if (retraining) learner_.emplace(start, *retraining, shape[0].rows(), Index(shape.size()));
  }

  Index rows() const { return current_->linear.bias.size(); }
  bool learns() const { return learner_.has_value(); }

  void score(Scores scores, const Tangents& tangents) const {
    scores = current_->linear.bias;
    current_->rows.add_products(scores, tangents);
  }
  void learn(const Tangents& tangents, int label) {
    if (learner_) learner_->step(tangents, label, current_);
  }
  void begin_day() {
    if (learner_) learner_->begin_day();
  }
  void transfer(const Archive& archive) {
    if (learner_) learner_->transfer(archive.scope("retraining"), current_);
  }

 private:
  std::unique_ptr<Readout> current_;
  std::optional<ReadoutLearner> learner_;
};

}  // namespace geobci::detail
