// Between a symmetric matrix and its tangent vector, which has the same Euclidean norm.
#pragma once

#include "linalg/products.hpp"

namespace geobci::detail {

constexpr double kSqrt2 = 1.41421356237309504880;

inline void to_vector(const Padded& matrix, double* vector) {
  for (Index i = 0, n = matrix.rows(); i < n; ++i) {
    const double* line = matrix.row(i);
    Eigen::Map<Eigen::ArrayXd>(vector, n - i) =
        kSqrt2 * Eigen::Map<const Eigen::ArrayXd>(line + i, n - i);
    *vector = line[i];
    vector += n - i;
  }
}

inline void from_vector(Padded& matrix, const double* vector) {
  for (Index i = 0, n = matrix.rows(); i < n; ++i) {
    matrix.row(i)[i] = *vector++;
    for (Index j = i + 1; j < n; ++j) matrix.row(j)[i] = *vector++ * (kSqrt2 / 2);
  }
  mirror(matrix);
}

}  // namespace geobci::detail
