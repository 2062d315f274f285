#include "geometry/moving_mean.hpp"

#include "geobci/geometry.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {

bool Workspace::apply(Function function, Padded& matrix) {
  std::swap(single[0], matrix);
  single.apply(function, 1);
  std::swap(single[0], matrix);
  return single.condition(0) < kSingular;
}

MovingMean::MovingMean(const Stack& start)
    : whitener_(function_of(Function::kInverseSqrt, start)) {}

void MovingMean::center(Padded& out, const Padded& matrix, Workspace& workspace) const {
  congruence(out, matrix, whitener_, workspace.scratch);
}

void MovingMean::move(Padded& tangent, double factor, Workspace& workspace) {
  if (!workspace.exponential(tangent, tangent, -factor)) return;
  center(tangent, tangent, workspace);  // the inverse of the new point
  if (workspace.apply(Function::kSqrt, tangent)) std::swap(whitener_, tangent);
}

Matrix MovingMean::matrix() const {
  const Padded root = inverse(whitener_);
  Padded point(root.rows());
  symmetric_product(point, root, root);
  return point.view();
}

double MovingMean::distance_to(const Matrix& other) const {
  double result;
  distance(matrix(), other, &result);
  return result;
}

}  // namespace geobci::detail
