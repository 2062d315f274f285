// Adaptive recentering (rebias): each band is seen from a reference that follows the stream.
#pragma once

#include "centering/balancer.hpp"
#include "centering/jump_detector.hpp"
#include "centering/weights.hpp"
#include "geometry/moving_mean.hpp"
#include "logarithms/stream_logs.hpp"

namespace geobci::detail {

/// The references that tangents are taken from, and how they move.
struct Centering {
  std::vector<Matrix> references;
  Schedule rebias;
  Tracking tracking = {};
  std::optional<Balance> balance = std::nullopt;
  Precision precision = Precision::kDouble;  // of the tangents; the references move in double
};

class Recenter {
 public:
  Recenter(const Centering& centering, Index channels);

  /// One logarithm serves both the classifier and the reference's step. It is skipped if neither
  /// needs it. False if a matrix is too near singular. `centered` gets the first band's matrix.
  bool apply(const Bands& covariances, bool need_tangents, Padded* centered = nullptr);
  const Tangents& tangents() const { return logs_.logs(); }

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
  void move(double factor, double weight);

  std::vector<Matrix> calibration_;
  std::vector<MovingMean> references_;
  Weights weights_;
  std::optional<Balancer> balancer_;
  std::optional<JumpDetector> jumps_;
  bool jumped_ = false;
  std::vector<Padded> owed_;  // the step that each reference takes at its next turn
  Index turn_ = 0, period_;
  StreamLogs logs_;
  Workspace workspace_;
};

}  // namespace geobci::detail
