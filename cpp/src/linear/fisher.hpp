#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

/// How many examples each class has. Refuses labels that are not 0, 1, ... with `least` of each.
std::vector<Index> count_classes(const std::vector<int>& labels, Index examples, Index least);

/// Orthonormal rows that span the Fisher discriminants of the rows of `features`. The within-class
/// covariance is that of scikit-learn's LDA with shrinkage="auto": Ledoit-Wolf on each class's
/// standardised features.
Matrix fisher_filters(const Eigen::Ref<const Matrix>& features, const std::vector<int>& labels);

}  // namespace geobci::detail
