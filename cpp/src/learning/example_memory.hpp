// The labelled tangent vectors that a decoder remembers, and the readout that it fits to them.
//
// The readout is a blend of the one that it started with and of discriminants of each band: some
// from all examples, some from the recent ones. Each example is scored by all of them before it is
// learned from, and those scores decide the shares.
#pragma once

#include "geobci/classifier.hpp"
#include "linalg/archive.hpp"

namespace geobci::detail {

class ExampleMemory {
 public:
  ExampleMemory(const Linear& start, const Retraining& settings, Index bands);

  /// One example a row. When it is full, the largest class loses its oldest.
  void add(const Matrix& vectors, const std::vector<int>& labels, bool new_day);
  Linear fit();
  void transfer(const Archive& archive);

 private:
  struct Example {
    int label;
    double weight;
    Eigen::RowVectorXd vector;
    Matrix scores;  // the start's and then each discriminant's; zero for a calibration's example
  };

  Index classes() const { return start_.bias.size(); }
  Index features() const { return start_.weights.cols() / bands_; }  // of one band
  Index members() const;
  Matrix scores_of(const Eigen::RowVectorXd& vector) const;
  void forget_excess();
  void fit_discriminants();
  Eigen::VectorXd shares() const;

  Linear start_;
  Index bands_, capacity_;
  std::vector<Example> examples_;      // oldest first
  std::vector<Linear> discriminants_;  // band after band; empty until they are fitted
};

}  // namespace geobci::detail
