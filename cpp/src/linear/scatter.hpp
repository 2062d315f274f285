// Shrinkage LDA, for the calibration and for the decoder that goes on learning.
#pragma once

#include "geobci/classifier.hpp"
#include "linalg/padded.hpp"

namespace geobci::detail {

/// How far the covariance goes toward the identity, or toward the examples' own variances.
struct Shrinking {
  double amount;
  bool to_diagonal;
};

/// The scatter of weighted examples around their class means. It multiplies them only once, for
/// all folds and all amounts of shrinkage.
class Scatter {
 public:
  static constexpr int kNoFold = -1;

  /// Labels and folds count from 0. `folds` may be empty.
  Scatter(Padded vectors, std::vector<int> labels, Index classes, Eigen::VectorXd weights,
          std::vector<int> folds, std::vector<Shrinking> shrinkages);

  /// A mixture is a row of one share for each example. These make the class means.
  Matrix mean_mixtures(const Eigen::VectorXd& weights) const;
  Matrix mixed(const Matrix& mixtures) const;
  /// Zero in that fold, and summing to 1.
  Eigen::VectorXd weights_without(int fold) const;

  /// mixed(mixtures) * inverse(covariance), for each shrinkage in turn. Zero where nothing varies.
  Matrix solve(const Matrix& mixtures, int without_fold = kNoFold);

 private:
  bool by_examples() const { return vectors_.rows() < vectors_.cols(); }
  Matrix solve_by_examples(const Matrix& mixtures, int fold);
  Matrix solve_by_features(const Matrix& mixtures, int fold);

  Padded vectors_;
  std::vector<int> labels_, folds_;
  Index classes_;
  Eigen::VectorXd weights_;
  std::vector<Shrinking> shrinkages_;
  Eigen::VectorXd variances_;  // around the mean of all, so that no label has a say
  /// By examples: their Gram matrix, and that after dividing by the deviations if that is needed.
  /// By features: each fold's weighted products.
  std::vector<Padded> products_;
  Padded within_{0}, shrunk_{0};  // kept, since fresh memory costs as much as factoring it
};

/// LDAs with equal priors: of all examples, and then without each fold. Each has a row for every
/// class, shrinkage after shrinkage.
std::vector<Linear> fold_discriminants(Padded vectors, const std::vector<int>& labels,
                                       const std::vector<int>& folds,
                                       const std::vector<Shrinking>& shrinkages);

}  // namespace geobci::detail
