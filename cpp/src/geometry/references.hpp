// A root of each reference in a stack, computed once if a single one stands for all items.
#pragma once

#include "geometry/frame.hpp"
#include "linalg/functions.hpp"

namespace geobci::detail {

class References {
 public:
  References(Function root, const Stack& stack, Index capacity)
      : root_(root), stack_(stack), group_(stack.size, shared() ? 1 : capacity) {
    if (shared()) load_function(group_, root_, stack_, 0, 1);
  }

  void prepare(Index first, Index count) {
    if (!shared()) load_function(group_, root_, stack_, first, count);
  }
  const Padded& root(Index k) const { return group_[shared() ? 0 : k]; }
  /// For an inverse root.
  Frame frame(Index k) const { return {&root(k), group_.condition(shared() ? 0 : k)}; }

 private:
  bool shared() const { return stack_.count == 1; }

  Function root_;
  const Stack& stack_;
  Group group_;
};

}  // namespace geobci::detail
