#include "geometry/split_log.hpp"

#include "linalg/functions.hpp"

namespace geobci::detail {

SplitLog::SplitLog(Index size, Index capacity)
    : factors_(size),
      large_(size, capacity),
      small_(size, capacity),
      product_(size),
      flipped_(size),
      inverted_(size),
      inverse_(size) {}

const Padded& SplitLog::inverse_of(Frame frame) {
  if (inverted_.view() != frame.whitener->view()) {
    inverted_ = *frame.whitener;
    inverse_.view() = inverse(inverted_).view().transpose();
  }
  return inverse_;
}

void SplitLog::queue(const Stack& stack, Index i, Frame frame) {
  Padded &large = large_[count_], &small = small_[count_];
  factors_.factor(stack, i);
  flipped_.view() = factors_.root().view().transpose();
  kernels().multiply(product_, flipped_, *frame.whitener, {});
  symmetric_product(large, product_, product_);
  kernels().multiply(product_, *factors_.frame().whitener, inverse_of(frame),
                     {false, false, /*a_is_lower=*/true});
  symmetric_product(small, product_, product_);

  const double middle = std::sqrt(large.view().trace()) / std::sqrt(small.view().trace());
  large.view().diagonal().array() += middle;
  combine(small, {middle}, {small});
  small.view().diagonal().array() += 1;
  ++count_;
}

void SplitLog::compute() {
  large_.apply(Function::kLog, count_);
  small_.apply(Function::kLog, count_);
  for (Index k = 0; k < count_; ++k) combine(large_[k], {1, -1}, {large_[k], small_[k]});
  count_ = 0;
}

}  // namespace geobci::detail
