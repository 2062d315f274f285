// Tells each task from idling, beside the classifier that tells the classes apart.
#pragma once

#include "centering/recenter.hpp"
#include "classify/classifier.hpp"
#include "commands/intent_evidence.hpp"

namespace geobci::detail {

class IntentDetector {
 public:
  IntentDetector(const IntentSettings& settings, const Classifier& classifier, Index channels,
                 Index bands);

  /// Follows the classifier's `classify`. `covariances` is null for a gated window. One value a
  /// class; zero for those that are no task.
  const Eigen::VectorXd& detect(const Bands* covariances);
  void adapt();
  /// To a window of a baseline, on which the reference has been centred already.
  void learn_idling(const Bands* covariances);
  void restart_centering(double updates);
  void restart() { evidence_->restart(); }
  void transfer(const Archive& archive);

 private:
  std::vector<int> tasks_;
  std::unique_ptr<IntentEvidence> evidence_;
  std::optional<Recenter> recenter_;
  const std::vector<Padded>* tangents_;
  TangentRows weights_;
  Eigen::VectorXd bias_, log_odds_, by_class_;
  bool detected_ = false;
};

}  // namespace geobci::detail
