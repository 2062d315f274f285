// Refits FgMDM away from the real-time thread.
//
// That thread only copies examples into an inbox, hands the inbox over, and later swaps one
// pointer.
#pragma once

#include "learning/refit_thread.hpp"
#include "learning/training_set.hpp"

namespace geobci::detail {

class Retrainer {
 public:
  Retrainer(const NearestMeanSettings& settings, bool recentered);

  /// Called once a window. True if `current` was replaced by a refit.
  bool step(const Padded& example, int label, std::unique_ptr<Prototypes>& current);
  void transfer(const Archive& archive);

 private:
  struct Inbox {
    std::vector<Padded> examples;
    std::vector<int> labels;
    Index count = 0;
  };

  void refit();

  Index batch_;
  bool whole_trials_;
  Index classes_;
  Inbox filling_;

  // The thread's, unless it is idle.
  Inbox handed_;
  TrainingSet set_;
  std::unique_ptr<Prototypes> result_;

  RefitThread thread_;
};

}  // namespace geobci::detail
