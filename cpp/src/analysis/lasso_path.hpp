// The LASSO's exact solution at every penalty, by homotopy (Efron et al. 2004, with Zou and
// Hastie's ridge term). The weights are piecewise linear in the penalty, so a path costs about as
// much as one least-squares fit, however many penalties are read from it.
#pragma once

#include <vector>

#include "geobci/arrays.hpp"

namespace geobci::analysis {

/// Minimises w'Gw / 2 - c'w + penalty |w|_1, one straight segment of falling penalty at a time.
class LassoPath {
 public:
  explicit LassoPath(Index features);

  /// Starts at an infinite penalty. `gram` must outlive the path.
  void start(const Matrix& gram, const Eigen::VectorXd& correlations);
  /// Moves to the next segment. The last one ends at a penalty of zero.
  void advance();

  /// The segment's lowest penalty.
  double end() const { return penalty_ - length_; }

  /// The product of some values with the weights, as a function of the penalty on this segment.
  struct Line {
    double at_zero, slope;
    double operator()(double penalty) const { return at_zero + slope * penalty; }
  };
  Line project(const double* values) const;

 private:
  bool extend_factor(Index place);
  void apply_event();
  void find_direction();
  void find_event();

  enum class State : char { kFree, kActive, kDependent };
  Index size() const { return static_cast<Index>(active_.size()); }

  const Matrix* gram_ = nullptr;
  std::vector<Index> active_;
  std::vector<State> states_;
  Matrix factor_;                    // Cholesky, of the active features, with the diagonal inverted
  Eigen::VectorXd residual_, pull_;  // by feature
  Eigen::VectorXd weights_, signs_, half_solved_, direction_;  // by place in active_
  double penalty_ = 0, length_ = 0, event_sign_ = 0;
  Index event_ = -1, steps_ = 0;
};

}  // namespace geobci::analysis
