#include "geometry/relative_logs.hpp"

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
  load(input_, stack_, i);
  queue(k, i, frame, input_);
}

void RelativeLogs::queue(Index k, Index i, Frame frame, const Padded& loaded) {
  items_[k] = {i, frame, 0, 0};
  (frame.triangular ? triangular_congruence : congruence)(group_[k], loaded, *frame.whitener,
                                                          scratch_);
}

void RelativeLogs::compute(Function function, Index count) {
  group_.apply(function, count, kWorstCondition);
  const auto wide = [&](Index k) { return group_.condition(k) > kWorstCondition; };
  bool any_wide = false;
  for (Index k = 0; k < count; ++k) {
    Item& item = items_[k];
    if (wide(k)) {  // real EEG does not come here
      if (!split_) split_.emplace(stack_.size, group_.capacity());
      split_->queue(stack_, item.index, item.frame);
      any_wide = true;
      continue;
    }
    require_definite(stack_, item.index, group_.condition(k) * item.frame.condition);
    item.squared_distance = group_.log_norm2(k);
    item.sensitivity = group_.condition(k) + item.frame.condition;
  }
  if (!any_wide) return;
  split_->compute();
  for (Index k = 0, next = 0; k < count; ++k) {
    if (!wide(k)) continue;
    Item& item = items_[k];
    item.sensitivity = split_->condition(next) + item.frame.condition;
    if (!std::isfinite(item.sensitivity)) refuse_overflow(stack_.label(item.index));
    std::swap(group_[k], split_->log(next++));
    item.squared_distance = inner(group_[k], group_[k]);
  }
}

}  // namespace geobci::detail
