// A root of each reference in a stack, computed once if a single one stands for all items.
#pragma once

#include "linalg/functions.hpp"
#include "logarithms/cholesky_frame.hpp"

namespace geobci::detail {

class References {
 public:
  References(Function root, const Stack& stack, Index capacity)
      : root_(root), stack_(stack), group_(stack.size, shared() ? 1 : capacity) {
    if (!shared()) return;
    load_function(group_, root_, stack_, 0, 1);
    if (root == Function::kInverseSqrt && capacity > 1 && stack.size >= kFactoredFrom &&
        group_.condition(0) < kFactoredCondition)
      factor();
  }

  void prepare(Index first, Index count) {
    if (!shared()) load_function(group_, root_, stack_, first, count);
  }
  const Padded& root(Index k) const { return group_[shared() ? 0 : k]; }
  /// For an inverse root.
  Frame frame(Index k) const {
    if (!factors_.empty()) return {&root(0), group_.condition(0), &factors_[0], &factors_[1]};
    return {&root(k), group_.condition(shared() ? 0 : k)};
  }

 private:
  // Two triangular factors take two thirds of the operations, and round a little more.
  static constexpr Index kFactoredFrom = 48;
  static constexpr double kFactoredCondition = 1e9;

  bool shared() const { return stack_.count == 1; }
  void factor() {
    CholeskyFrame cholesky(stack_.size);
    cholesky.factor(root(0));
    factors_ = {cholesky.root(), Padded(cholesky.root().view().transpose())};
  }

  Function root_;
  const Stack& stack_;
  Group group_;
  std::vector<Padded> factors_;
};

}  // namespace geobci::detail
