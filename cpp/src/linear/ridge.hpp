// Solving with a covariance that has a ridge on its diagonal. Every discriminant comes down to it.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

/// The inner products of the rows, after each column has been scaled.
Padded row_products(const Padded& a, const Eigen::RowVectorXd& scale);

/// transpose(a) * a or a * transpose(a), whichever is smaller.
Padded smaller_gram(const Padded& a);

/// left * right, for a few rows on the left.
Matrix rows_times(const Matrix& left, const Padded& right);

/// patterns * inverse(gram + diag(ridge)). It uses up `gram`, and reads only its lower triangle.
Matrix solve_ridge(Padded& gram, const Eigen::VectorXd& ridge, Matrix patterns);

/// patterns * inverse(transpose(factors) * factors + diag(ridge)), in the smaller of its two sizes.
Matrix solve_factored(Padded factors, const Eigen::RowVectorXd& ridge, const Matrix& patterns);

}  // namespace geobci::detail
