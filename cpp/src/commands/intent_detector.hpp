// Tells each task from idling, beside the classifier that tells the classes apart.
#pragma once

#include "centering/recenter.hpp"
#include "commands/intent_evidence.hpp"
#include "learning/readout_learner.hpp"

namespace geobci::detail {

class IntentDetector {
 public:
  /// `shared` is the chain's, if it takes tangents.
  IntentDetector(const IntentSettings& settings, const Recenter* shared, Index classes,
                 Index channels, Index bands, Precision precision);

  /// Before `detect`, for every window of the stream. `cued` if a trial has begun and not ended.
  void follow_cues(int label, bool cued);
  /// `covariances` is null for a gated window. One value a class; zero for those that are no task.
  const Eigen::VectorXd& detect(const Bands* covariances);
  void adapt(bool repaired);
  /// To a window of a baseline, on which the reference has been centred already.
  void learn_idling(const Bands* covariances);
  void restart_centering(double updates);
  void begin_day() { readout_.begin_day(); }
  void restart();
  void transfer(const Archive& archive);

 private:
  static constexpr Index kNoTrial = -1;

  int idling() const { return int(tasks_.size()); }

  std::vector<int> tasks_;
  std::unique_ptr<IntentEvidence> evidence_;
  std::optional<Recenter> recenter_;
  const Tangents& tangents_;
  LearningReadout readout_;
  Eigen::VectorXd log_odds_, by_class_;
  bool detected_ = false;
  Pause pause_;
  Index since_trial_ = kNoTrial;  // in windows, until its pause is over
  int label_ = kNoLabel;          // a place among the tasks, or idling
};

}  // namespace geobci::detail
