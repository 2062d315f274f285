// From each window's log-odds to the evidence of intent. Calibration replays it to judge commands.
#pragma once

#include <memory>

#include "centering/weights.hpp"
#include "geobci/intent.hpp"

namespace geobci::detail {

class IntentEvidence {
 public:
  virtual ~IntentEvidence() = default;

  /// One value a task. `log_odds` is null for a gated window.
  virtual const Eigen::ArrayXd& add(const double* log_odds) = 0;
  /// To the window just added, if it was clean.
  virtual void adapt() = 0;
  /// The reference now is the mean of so many idle windows.
  virtual void restart_centering(double updates) = 0;
  virtual void restart() = 0;
  virtual void transfer(const Archive& archive) = 0;
};

/// Refuses what no kind of evidence can work with. Returns the number of tasks.
inline Index checked_tasks(const IntentSmoothing& settings) {
  const Index tasks = settings.idle_log_odds.size();
  if (tasks < 1 || settings.windows < 1 || !(settings.clip > 0) ||
      !settings.idle_log_odds.allFinite())
    refuse("The evidence of intent needs a task, a window, a positive clip and finite log-odds.");
  return tasks;
}

/// Without IntentSmoothing::tracking, as models of format 2 have it.
std::unique_ptr<IntentEvidence> make_fixed_evidence(const IntentSmoothing& settings);

}  // namespace geobci::detail
