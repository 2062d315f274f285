// A triangular whitener. It turns the frame, so it serves distances only, but at a third of the
// cost.
#pragma once

#include <cmath>

#include "geometry/frame.hpp"
#include "linalg/checks.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {

class CholeskyFrame {
 public:
  explicit CholeskyFrame(Index size) : factor_(size), whitener_(size) {}

  /// Finds the lower-triangular L with stack[index] = L' L, and inverts it.
  void factor(const Stack& stack, Index index) {
    const Index n = stack.size;
    load(factor_, stack, index);
    const double trace = factor_.view().trace();
    for (Index i = n - 1; i >= 0; --i) {
      head(factor_, i, i + 1) /= std::sqrt(factor_.row(i)[i]);
      for (Index r = 0; r < i; ++r)
        head(factor_, r, r + 1) -= factor_.row(i)[r] * head(factor_, i, r + 1);
    }
    whitener_.set_zero();
    for (Index i = 0; i < n; ++i) {
      whitener_.row(i)[i] = 1;
      for (Index k = 0; k < i; ++k)
        head(whitener_, i, k + 1) -= factor_.row(i)[k] * head(whitener_, k, k + 1);
      head(whitener_, i, i + 1) /= factor_.row(i)[i];
    }
    condition_ = std::abs(trace) * inner(whitener_, whitener_);  // NaN if a pivot was not positive
    require_definite(stack, index, condition_);
    if (!std::isfinite(condition_)) refuse_overflow(stack.label(index));
  }

  Frame frame() const { return {&whitener_, condition_, true}; }

 private:
  static Eigen::Map<Eigen::ArrayXd> head(Padded& matrix, Index row, Index length) {
    return {matrix.row(row), length};
  }

  Padded factor_, whitener_;
  double condition_ = 0;
};

}  // namespace geobci::detail
