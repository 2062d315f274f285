// Adaptive recentering (rebias): each band is seen from a reference that follows the stream.
#pragma once

#include "centering/balancer.hpp"
#include "centering/jump_detector.hpp"
#include "centering/weights.hpp"
#include "geometry/moving_mean.hpp"

namespace geobci::detail {

class Recenter {
 public:
  Recenter(const std::vector<Matrix>& references, Index channels, Schedule schedule,
           const std::optional<Balance>& balance, Tracking tracking = {});

  /// One logarithm serves both the classifier and the reference's step. It is skipped if neither
  /// needs it. False if a matrix is too near singular.
  bool apply(const Bands& covariances, bool need_tangents);
  /// Kept only where there is a single band.
  const Padded& centered() const { return centered_; }
  const Tangents& tangents() const { return logs_.matrices(); }

  /// Moves the references toward the matrices last applied, and uses up their tangents.
  void adapt();
  /// Whether the last `adapt` found a jump, and began the references' weights anew.
  bool jumped() const { return jumped_; }
  void restart(double head_start);

  MovingMean& reference(Index band) { return references_[band]; }
  const Padded& whitener(Index band) const { return references_[band].whitener(); }
  Workspace& workspace() { return workspace_; }
  double drift() const;
  void transfer(const Archive& archive);

 private:
  Index bands() const { return Index(references_.size()); }
  bool in_turns() const { return !owed_.empty(); }
  void move(double factor);

  std::vector<Matrix> calibration_;
  std::vector<MovingMean> references_;
  Weights weights_;
  std::optional<Balancer> balancer_;
  std::optional<JumpDetector> jumps_;
  bool jumped_ = false;
  Padded centered_;
  std::vector<Padded> owed_;  // the step that each reference takes at its next turn
  Index turn_ = 0;
  Group logs_;
  Workspace workspace_;
};

}  // namespace geobci::detail
