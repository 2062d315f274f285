#include "logarithms/relative_logs.hpp"

#include "linalg/checks.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "logarithms/cholesky_frame.hpp"

namespace geobci::detail {
namespace {

/// Past this, rounding in W' C W has taken half the digits of its smallest eigenvalue.
constexpr double kWorstCondition = 1e9;

}  // namespace

Factors upper_factors(const Stack& stack) {
  Factors factors(stack.count, Padded(stack.size));
  parallel_for(stack.count, spectral_flops(stack.size) / 4, [&]() -> Task {
    return [&, cholesky = CholeskyFrame(stack.size)](Index j) mutable {
      cholesky.factor(stack, j);
      factors[j].view() = cholesky.root().view().transpose();
    };
  });
  return factors;
}

RelativeLogs::RelativeLogs(const Stack& stack, Index capacity)
    : stack_(stack),
      group_(stack.size, capacity),
      input_(stack.size),
      scratch_(stack.size),
      items_(capacity) {}

void RelativeLogs::queue(Index k, Index i, Frame frame) {
  items_[k] = {i, frame, 0, 0};
  load(input_, stack_, i);
  Lookahead next;
  if (i + 1 < stack_.count) next = {stack_[i + 1], stack_[i + 1] + stack_.size * stack_.size};
  whiten(group_[k], input_, frame, scratch_, &next);
}

void RelativeLogs::queue(Index k, Index i, Frame frame, const Factors& factors) {
  if (factors.empty() || !frame.lower || frame.upper) return queue(k, i, frame);
  items_[k] = {i, frame, 0, 0};
  const Padded& following = factors[std::size_t(i + 1) % factors.size()];
  Lookahead next{following.row(0), following.row(following.rows())};
  kernels().multiply(scratch_, factors[i], *frame.lower,
                     {Shape::kLower, Shape::kUpper, Shape::kLower, false, &next});
  kernels().multiply(group_[k], scratch_, scratch_,
                     {Shape::kLower, Shape::kLower, Shape::kFull, false, &next});
}

void RelativeLogs::compute(Function function, Index count) {
  group_.apply(function, count, kWorstCondition);
  bool any_wide = false;
  for (Index k = 0; k < count; ++k) {
    Item& item = items_[k];
    if (group_.condition(k) > kWorstCondition) {  // real EEG does not come here
      if (!split_) split_.emplace(stack_.size, group_.capacity());
      split_->queue(stack_, item.index, item.frame);
      any_wide = true;
      continue;
    }
    require_definite(stack_, item.index, group_.condition(k) * item.frame.condition);
    item.squared_distance = group_.log_norm2(k);
    item.sensitivity = group_.condition(k) + item.frame.condition;
  }
  if (any_wide) split_wide(function, count);
}

void RelativeLogs::split_wide(Function function, Index count) {
  split_->compute(function);
  for (Index k = 0, next = 0; k < count; ++k) {
    if (!(group_.condition(k) > kWorstCondition)) continue;
    Item& item = items_[k];
    item.sensitivity = split_->condition(next) + item.frame.condition;
    if (!std::isfinite(item.sensitivity)) refuse_overflow(stack_.label(item.index));
    item.squared_distance = split_->squared_norm(next);
    std::swap(group_[k], split_->log(next++));
  }
}

}  // namespace geobci::detail
