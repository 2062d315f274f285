#include "logarithms/relative_logs.hpp"

#include "linalg/functions.hpp"
#include "linalg/interruption.hpp"

namespace geobci::detail {
namespace {

/// Past this, rounding in W' C W has taken half the digits of its smallest eigenvalue.
constexpr double kWorstCondition = 1e9;
/// These keep the error of single precision near 1e-3 at worst.
constexpr double kMostMagnification = 500, kMostGrowth = 1e6;
constexpr double kEpsilons = 0x1p29;  // of a double, in that of a float

}  // namespace

bool suits_single(double condition, double magnification) {
  return condition <= kSingleCondition && magnification <= kMostMagnification &&
         condition * magnification <= kMostGrowth;
}

template <class Real>
RelativeLogs<Real>::RelativeLogs(const Stack& stack, Index capacity)
    : stack_(stack), group_(stack.size, capacity), whitening_(stack), items_(capacity) {}

template <class Real>
void RelativeLogs<Real>::queue(Index k, Index i, Frame frame, const FactorsOf<Real>& factors) {
  if (k == 0) interruption_point();
  if (k == 0 || frame.whitener != items_[k - 1].frame.whitener) whitening_.look_from(frame);
  items_[k] = {i, frame, whitening_(group_[k], i, factors), 0, 0};
}

template <>
bool RelativeLogs<float>::compute(Function function, Index count) {
  for (Index k = 0; k < count; ++k)
    if (!suits_single(1, items_[k].magnification)) return false;
  group_.apply(function, count, kSingleCondition);
  for (Index k = 0; k < count; ++k) {
    Item& item = items_[k];
    if (!suits_single(group_.condition(k), item.magnification)) return false;
    item.squared_distance = group_.log_norm2(k);
    item.sensitivity = kEpsilons * (group_.condition(k) + item.magnification);
  }
  return true;
}

template <>
bool RelativeLogs<double>::compute(Function function, Index count) {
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
  if (!any_wide) return true;
  split_->compute(function);
  for (Index k = 0, next = 0; k < count; ++k) {
    if (!(group_.condition(k) > kWorstCondition)) continue;
    Item& item = items_[k];
    item.sensitivity = split_->condition(next) + item.frame.condition;
    if (!std::isfinite(item.sensitivity)) refuse_overflow(stack_.label(item.index));
    item.squared_distance = split_->squared_norm(next);
    std::swap(group_[k], split_->log(next++));
  }
  return true;
}

template class RelativeLogs<double>;
template class RelativeLogs<float>;

}  // namespace geobci::detail
