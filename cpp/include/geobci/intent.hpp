// The evidence that the user is doing a task, against doing nothing. Durations count windows.
#pragma once

#include "geobci/classifier.hpp"

namespace geobci {

/// The evidence of a task while the user idles, with IdleTracking.
constexpr double kIdleEvidence = 0.2;

/// Follows the level and the variance of each task's log-odds while the user idles, so that the
/// evidence can be measured in their deviations.
struct IdleTracking {
  Eigen::VectorXd variance;  // of one window's log-odds, to start from
  Index lag;                 // the steps from a window to the first that does not overlap it
  Schedule averaging;        // of the variance
  double level_half_life;
};

/// What models of format 2 have in place of IdleTracking.
///
/// Rebias centres the stream, so the fewer efforts it holds, the more like one idling looks.
/// Efforts swing the smoothed log-odds around those of the reference, and that swing tells how many
/// there have been: it is their recent mean square, after clipping to `clip`, summed over the
/// tasks.
struct IdleDrag {
  Eigen::VectorXd centre;  // the log-odds of the reference itself
  Eigen::VectorXd offset;  // what idling's gain once the reference is all idle
  double clip;
  double idle_swing,
      busy_swing;  // all of the offset is taken off at the first, and none at the second
  Schedule averaging;
  Index windows = 20;  // of its own smoothing, since a short one hides the swing in noise
};

/// A task's evidence is the moving average of its clipped log-odds, scaled to run from 0 to 1.
/// With `tracking`, the log-odds and `clip` count deviations of that average from the idle level,
/// and the evidence runs from kIdleEvidence at that level to 1 at `clip`.
struct IntentSmoothing {
  /// Each task's usual ones, which a gated window stands for. `tracking` starts from them.
  Eigen::VectorXd idle_log_odds;
  Index windows;
  double clip;
  std::optional<IdleDrag> drag = std::nullopt;
  std::optional<IdleTracking> tracking = std::nullopt;
};

/// What a pool's model of format 2 has, to fit its Effort::threshold to the day's baseline. The
/// threshold moves away from the idle level as far as the rest swings more widely than the pool's.
struct IdleSpread {
  double deviation;        // of the pool's idle evidence
  double prior;            // the windows that the pool counts for
  double widest;           // the most that the swing is believed to be, over the pool's
  double lowest, highest;  // of the thresholds that the pool has tried
};

/// The windows after a trial's last labelled one that show idling, unless the next trial has begun.
struct Pause {
  Index begin = 0, end = 0;
};

struct IntentSettings {
  std::vector<int> tasks;  // their classes
  Linear readout;          // their log-odds, from the recentered tangent vectors of all bands
  IntentSmoothing smoothing;
  /// One a band, to recenter on. Empty to share a TangentSettings classifier's, at no cost.
  std::vector<Matrix> references = {};
  Schedule rebias = {};
  /// To go on learning from Decoder::label, as TangentSettings::retraining does. Its labels are
  /// places in `tasks`, and idling comes after those. A class that is no task shows idling.
  std::optional<Retraining> retraining = std::nullopt;
  Pause pause = {};
  std::optional<IdleSpread> spread = std::nullopt;
};

}  // namespace geobci
