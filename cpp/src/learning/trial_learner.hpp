// Moves MDM's class means toward labelled windows, but only once their trial is over.
#pragma once

#include "geometry/moving_mean.hpp"
#include "learning/labels.hpp"

namespace geobci::detail {

class TrialLearner {
 public:
  /// `counts` says how many examples each mean stands for. A trial is over `delay` windows after
  /// its last label, or when the next begins. With no delay, each window is a trial.
  TrialLearner(std::vector<MovingMean>& means, Eigen::VectorXd& counts, Index channels,
               Index delay);

  /// Called once a window, with its recentered matrix.
  void step(const Padded& matrix, int label, Workspace& workspace);
  void transfer(const Archive& archive);

 private:
  void learn(Workspace& workspace);

  std::vector<MovingMean>& means_;
  Eigen::VectorXd& counts_;
  Index delay_;
  int label_ = kNoLabel;
  Index windows_ = 0, paused_for_ = 0;
  Padded sum_, tangent_;  // at the class's mean, which stays where it is meanwhile
};

}  // namespace geobci::detail
