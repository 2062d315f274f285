// LASSO and elastic net fits over subjects. Each fit scales the features on its own subjects, and
// minimises |y - Zw|^2 / 2n + penalty |w|_1 + ridge |w|^2 / 2. The penalties must fall.
#pragma once

#include <vector>

#include "geobci/arrays.hpp"

namespace geobci::analysis {

/// Writes (penalties, features): the weights of the scaled features, fitted on all subjects.
void lasso_weights(const Matrix& features, const Eigen::VectorXd& target,
                   const std::vector<double>& penalties, double ridge, double* out);

/// Writes (2, targets, subjects, penalties). First each subject's prediction from all the others,
/// then the leave-one-out mean absolute error among those others. `targets` has one in each row.
void nested_lasso(const Matrix& features, const Matrix& targets,
                  const std::vector<double>& penalties, double ridge, double* out);

}  // namespace geobci::analysis
