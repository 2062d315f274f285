#include "logarithms/split_log.hpp"

#include <cstring>

#include "approximation/rational.hpp"
#include "linalg/functions.hpp"

namespace geobci::detail {

SplitLog::SplitLog(Index size, Index capacity)
    : factors_(size),
      large_(size, capacity),
      small_(size, capacity),
      product_(size),
      flipped_(size),
      inverted_(size),
      inverse_(size),
      items_(capacity) {}

const Padded& SplitLog::inverse_of(Frame frame) {
  const Padded& whitener = *frame.whitener;
  const auto bytes = sizeof(double) * std::size_t(whitener.row(whitener.rows()) - whitener.row(0));
  if (std::memcmp(inverted_.row(0), whitener.row(0), bytes) != 0) {
    inverted_ = whitener;
    inverse_.view() = inverse(inverted_, &log_determinant_).view().transpose();
  }
  return inverse_;
}

void SplitLog::queue(const Stack& stack, Index i, Frame frame) {
  Padded &large = large_[count_], &small = small_[count_];
  factors_.factor(stack, i);
  flipped_.view() = factors_.root().view().transpose();
  // The product of two triangles of one kind is another.
  const bool triangular = frame.lower && !frame.upper;
  const Shape lower = triangular ? Shape::kLower : Shape::kFull,
              upper = triangular ? Shape::kUpper : Shape::kFull;
  kernels().multiply(product_, flipped_, *frame.whitener, {lower, Shape::kUpper, lower});
  kernels().multiply(large, product_, product_, {Shape::kLower, lower});
  kernels().multiply(product_, *factors_.frame().whitener, inverse_of(frame),
                     {upper, Shape::kLower, upper});
  kernels().multiply(small, product_, product_, {Shape::kUpper, upper});
  mirror(small, Shape::kUpper);

  const double middle = std::sqrt(large.view().trace()) / std::sqrt(small.view().trace());
  combine(large, {1 / middle}, {large});
  combine(small, {middle}, {small});
  const double log_volume =
      2 * (factors_.root().view().diagonal().array().log().sum() + log_determinant_);
  items_[count_++] = {std::log(middle), log_volume, large.view().trace(), 0};
}

void SplitLog::compute(Function function) {
  double widest = 0;
  bool by_halves = function == Function::kLogNorm;
  for (Index k = 0; k < count_; ++k) {
    const double bound = items_[k].trace * items_[k].trace;
    by_halves &= bound < kWidestCondition<double>;
    widest = std::max(widest, bound);
  }
  by_halves ? compute_norms(widest) : compute_logs();
  count_ = 0;
}

void SplitLog::compute_logs() {
  for (Group* group : {&large_, &small_}) {
    for (Index k = 0; k < count_; ++k) (*group)[k].view().diagonal().array() += 1;
    group->apply(Function::kLog, count_);
  }
  for (Index k = 0; k < count_; ++k) {
    combine(large_[k], {1, -1}, {large_[k], small_[k]});
    large_[k].view().diagonal().array() += items_[k].log_middle;
    items_[k].squared_norm = inner(large_[k], large_[k]);
  }
}

void SplitLog::compute_norms(double widest) {
  for (Group* group : {&large_, &small_}) group->apply(Function::kHalfLogNorm, count_, widest);
  const double n = double(product_.rows());
  for (Index k = 0; k < count_; ++k) {
    Item& item = items_[k];
    item.squared_norm = large_.log_norm2(k) + small_.log_norm2(k) +
                        item.log_middle * (2 * item.log_volume - n * item.log_middle);
  }
}

}  // namespace geobci::detail
