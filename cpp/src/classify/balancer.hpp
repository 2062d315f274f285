// Rebias under class imbalance, with no labels.
//
// If class k turns up more often than in calibration, by excess[k], the mean of the stream lies off
// the calibration's centre by the sum of excess[k] * class_mean[k]. The reference is held that far
// back from the mean. The excess comes from a discriminant's own decisions, shrunk toward zero by
// as much as chance explains, so that a balanced stream is left nearly alone.
#pragma once

#include "classify/linear.hpp"
#include "linalg/archive.hpp"

namespace geobci::detail {

class Balancer {
 public:
  Balancer(const Balance& balance, Index channels, Index bands);

  /// Turns the tangents of one window into the steps that the references take with this weight.
  void correct(std::vector<Padded>& tangents, double weight);
  void restart();
  void transfer(const Archive& archive);

 private:
  TangentRows discriminant_, class_means_;
  Eigen::VectorXd bias_, expected_;
  double dependence_;
  Eigen::VectorXd scores_, observed_, excess_, change_;
  double squared_weights_ = 0;  // the inverse of the effective number of updates
};

}  // namespace geobci::detail
