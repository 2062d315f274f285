#include "geometry/relative_logs.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SVD>

#include "linalg/checks.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

/// Past this, rounding in W' C W has taken half the digits of its smallest eigenvalue.
constexpr double kWorstCondition = 1e9;

}  // namespace

RelativeLogs::RelativeLogs(const Stack& stack, Index capacity)
    : stack_(stack),
      group_(stack.size, capacity),
      input_(stack.size),
      scratch_(stack.size),
      items_(capacity) {}

void RelativeLogs::queue(Index k, Index i, Frame frame) {
  items_[k] = {i, frame, 0, 0};
  load(input_, stack_, i);
  (frame.triangular ? triangular_congruence : congruence)(group_[k], input_, *frame.whitener,
                                                          scratch_);
}

void RelativeLogs::compute(Function function, Index count) {
  group_.apply(function, count);
  for (Index k = 0; k < count; ++k) {
    Item& item = items_[k];
    require_definite(stack_, item.index, group_.condition(k) * item.frame.condition);
    item.squared_distance = group_.log_norm2(k);
    item.sensitivity = group_.condition(k) + item.frame.condition;
    if (group_.condition(k) > kWorstCondition) compute_from_factor(k);
  }
}

// The singular values of W' chol(C) span only the square root of the eigenvalues' range. This is
// slow and allocates, and real EEG does not come here.
void RelativeLogs::compute_from_factor(Index k) {
  Item& item = items_[k];
  load(input_, stack_, item.index);
  const Eigen::MatrixXd factor = Eigen::MatrixXd(input_.view()).llt().matrixL();
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(
      item.frame.whitener->view().transpose() * factor, Eigen::ComputeFullU);
  const Eigen::VectorXd logs = 2 * svd.singularValues().array().log();
  if (svd.info() != Eigen::Success || !logs.allFinite()) refuse_overflow(stack_.label(item.index));
  group_[k].set_zero();
  group_[k].view() = svd.matrixU() * logs.asDiagonal() * svd.matrixU().transpose();
  kernels().mirror(group_[k]);
  item.squared_distance = logs.squaredNorm();
  item.sensitivity = std::exp((logs.maxCoeff() - logs.minCoeff()) / 2) + item.frame.condition;
}

}  // namespace geobci::detail
