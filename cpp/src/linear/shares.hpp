// How much each of several linear readouts counts in their blend, by its scores of examples that it
// had not seen. Fitting that by likelihood is what makes a softmax of the blend a probability.
#pragma once

#include "geobci/arrays.hpp"

namespace geobci::detail {

/// Where the shares s are drawn: it costs s' * pull * s / 2 - s' * toward.
struct SharePrior {
  Matrix pull;
  Eigen::VectorXd toward, lowest;
};

/// Newton's method along one direction at a time.
struct ShareSearch {
  Eigen::VectorXd start;
  Matrix directions;  // in rows of zeros and ones
  int sweeps;
  double tolerance;  // it stops after a sweep whose steps are all smaller
};

/// `scores` has a row for each member: the first class's score of every example, then the second's,
/// and so on. The steps suit scores of about unit size.
Eigen::VectorXd likeliest_shares(const Matrix& scores, const std::vector<int>& labels,
                                 const Eigen::VectorXd& weights, const SharePrior& prior,
                                 const ShareSearch& search);

}  // namespace geobci::detail
