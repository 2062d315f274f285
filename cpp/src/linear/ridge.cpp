#include "linear/ridge.hpp"

#include "linalg/interruption.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {

Padded row_products(const Padded& a, const Eigen::RowVectorXd& scale) {
  constexpr Index kColumns = 256, kRows = simd::kMaxLanes;  // whole cache lines are written
  Padded gram(a.rows()), flipped(kColumns, a.rows());
  for (Index left = 0; left < a.cols(); left += kColumns) {
    interruption_point();
    const Index width = std::min(kColumns, a.cols() - left);
    for (Index top = 0; top < a.rows(); top += kRows)
      for (Index j = 0; j < width; ++j)
        for (Index i = top; i < top + kRows; ++i)
          flipped.row(j)[i] = a.row(i)[left + j] * scale[left + j];
    const simd::Block slab = flipped.band(0, width);
    kernels().multiply(gram, slab, slab, {Shape::kLower, Shape::kFull, Shape::kFull, true});
  }
  mirror(gram);
  return gram;
}

Padded smaller_gram(const Padded& a) {
  if (a.rows() < a.cols()) return row_products(a, Eigen::RowVectorXd::Ones(a.cols()));
  Padded gram(a.cols());
  symmetric_product(gram, a, a);
  return gram;
}

Matrix rows_times(const Matrix& left, const Padded& right) {
  Padded product(left.rows(), right.cols());
  kernels().multiply(product, Padded(Matrix(left.transpose())), right, {});
  return product.view();
}

Matrix solve_ridge(Padded& gram, const Eigen::VectorXd& ridge, Matrix patterns) {
  interruption_point();
  gram.view().diagonal() += ridge;
  kernels().cholesky(gram);  // gram = transpose(L) * L
  const auto lower = gram.view();
  for (Index i = lower.rows() - 1; i >= 0; --i)
    for (auto pattern : patterns.rowwise())
      pattern.head(i) -= (pattern[i] /= lower(i, i)) * lower.row(i).head(i);
  for (Index i = 0; i < lower.rows(); ++i)
    for (auto pattern : patterns.rowwise())
      pattern[i] = (pattern[i] - lower.row(i).head(i).dot(pattern.head(i))) / lower(i, i);
  return patterns;
}

Matrix solve_factored(Padded factors, const Eigen::RowVectorXd& ridge, const Matrix& patterns) {
  const Eigen::RowVectorXd scale = ridge.cwiseSqrt().cwiseInverse();
  factors.view() = factors.view() * scale.asDiagonal();
  Padded gram = smaller_gram(factors);
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(gram.rows());
  Matrix solution = patterns * scale.asDiagonal();
  if (factors.cols() <= factors.rows()) {
    solution = solve_ridge(gram, ones, solution);
  } else {  // Woodbury's identity
    const Matrix along = solution.lazyProduct(factors.view().transpose());
    solution -= rows_times(solve_ridge(gram, ones, along), factors);
  }
  return solution * scale.asDiagonal();
}

}  // namespace geobci::detail
