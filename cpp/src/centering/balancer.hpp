// Rebias under class imbalance, with no labels.
//
// A discriminant sorts the stream into classes, and each class keeps its own running mean. The
// reference is the mean of those means. Weighing them by how often they occur would be plain
// rebias; here the weights go back toward the calibration's shares, by as much of the difference as
// chance does not explain. So a balanced stream is left nearly alone.
#pragma once

#include "linalg/archive.hpp"
#include "linear/linear.hpp"

namespace geobci::detail {

class Balancer {
 public:
  Balancer(const Balance& balance, Index channels, Index bands);

  /// Takes in the tangents of one window, and replaces them by the steps for the references.
  void correct(std::vector<Padded>& tangents, double weight);
  void restart();
  void transfer(const Archive& archive);

 private:
  Padded& mean(Index k, std::size_t band) { return means_[band * bias_.size() + k]; }

  TangentRows discriminant_;
  Eigen::VectorXd bias_, expected_;
  double dependence_;
  Eigen::VectorXd scores_, observed_;
  Eigen::VectorXd evidence_;    // scores smoothed over as long as they depend on each other
  std::vector<Padded> means_;   // as tangents at the references
  double squared_weights_ = 0;  // the inverse of the effective number of updates
};

}  // namespace geobci::detail
