// Shrinkage LDAs of one band's weighted tangent vectors.
#pragma once

#include "geobci/classifier.hpp"

namespace geobci::detail {

/// Two amounts of shrinkage, each with the class means of all examples and then of the recent ones.
constexpr Index kDiscriminantsABand = 4;

/// Class means change sooner than the scatter around them, so they are also forgotten faster.
inline double recent(double weight) { return std::pow(weight, 6); }

/// Examples come oldest first. Their scores are of about unit size. A class with too few examples
/// scores zero.
std::vector<Linear> band_discriminants(const Matrix& vectors, const std::vector<int>& labels,
                                       const Eigen::VectorXd& weights, Index classes);

}  // namespace geobci::detail
