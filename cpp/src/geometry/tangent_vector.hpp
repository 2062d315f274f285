// Between a symmetric matrix and its tangent vector, which has the same Euclidean norm.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

constexpr double kSqrt2 = 1.41421356237309504880;

inline void to_vector(const Padded& matrix, double* vector) {
  for (Index i = 0, n = matrix.rows(); i < n; ++i) {
    const double* line = matrix.row(i);
    *vector++ = line[i];
    for (Index j = i + 1; j < n; ++j) *vector++ = kSqrt2 * line[j];
  }
}

inline void from_vector(Padded& matrix, const double* vector) {
  for (Index i = 0, n = matrix.rows(); i < n; ++i) {
    matrix.row(i)[i] = *vector++;
    for (Index j = i + 1; j < n; ++j) matrix.row(j)[i] = *vector++ * (kSqrt2 / 2);
  }
  kernels().mirror(matrix);
}

}  // namespace geobci::detail
