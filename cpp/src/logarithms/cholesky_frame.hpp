// A triangular whitener. It turns the frame, which distances do not mind, and costs a third.
#pragma once

#include <cmath>

#include "linalg/checks.hpp"
#include "linalg/products.hpp"
#include "logarithms/frame.hpp"

namespace geobci::detail {

class CholeskyFrame {
 public:
  explicit CholeskyFrame(Index size) : root_(size), whitener_(size) {}

  /// Finds the lower-triangular L with matrix = L' L, and inverts it. The frame's condition is not
  /// finite unless the matrix is positive definite.
  void factor(const Padded& matrix) {
    root_ = matrix;
    const double trace = root_.view().trace();
    kernels().cholesky(root_);
    kernels().invert_lower(whitener_, root_);
    condition_ = std::abs(trace) * inner(whitener_, whitener_);
  }

  /// The same for one of the caller's matrices, which it may refuse.
  void factor(const Stack& stack, Index index) {
    load(root_, stack, index);
    factor(root_);
    require_definite(stack, index, condition_);
    if (!std::isfinite(condition_)) refuse_overflow(stack.label(index));
  }

  const Padded& root() const { return root_; }
  Frame frame() const { return {&whitener_, condition_, &whitener_}; }

 private:
  Padded root_, whitener_;
  double condition_ = 0;
};

}  // namespace geobci::detail
