// Between a symmetric matrix and its tangent vector, which has the same Euclidean norm.
#pragma once

#include "linalg/products.hpp"

namespace geobci::detail {

constexpr double kSqrt2 = 1.41421356237309504880;

template <class Real, class Out>
void to_vector(const PaddedOf<Real>& matrix, Out* vector) {
  for (Index i = 0, n = matrix.rows(); i < n; ++i) {
    const Real* line = matrix.row(i);
    Eigen::Map<Eigen::ArrayX<Out>>(vector, n - i) =
        (Real(kSqrt2) * Eigen::Map<const Eigen::ArrayX<Real>>(line + i, n - i))
            .template cast<Out>();
    *vector = Out(line[i]);
    vector += n - i;
  }
}

template <class Real, class In>
void from_vector(PaddedOf<Real>& matrix, const In* vector) {
  for (Index i = 0, n = matrix.rows(); i < n; ++i) {
    matrix.row(i)[i] = *vector++;
    for (Index j = i + 1; j < n; ++j) matrix.row(j)[i] = *vector++ * Real(kSqrt2 / 2);
  }
  mirror(matrix);
}

}  // namespace geobci::detail
