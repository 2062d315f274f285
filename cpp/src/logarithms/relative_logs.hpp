// log(W' C W) for a group of the caller's matrices, each seen from a frame: the step that
// distances, tangent vectors, geodesics and means share.
#pragma once

#include <optional>

#include "logarithms/split_log.hpp"

namespace geobci::detail {

/// For each matrix of a stack, the upper-triangular U with matrix = U U'. They pay from the second
/// frame on.
using Factors = std::vector<Padded>;
Factors upper_factors(const Stack& stack);

class RelativeLogs {
 public:
  RelativeLogs(const Stack& stack, Index capacity);

  /// Queues matrix i of the stack as item k. The frame must last until `compute`.
  void queue(Index k, Index i, Frame frame);
  /// The same, but quicker for a triangular frame unless there are no factors.
  void queue(Index k, Index i, Frame frame, const Factors& factors);
  /// With kLog or kLogNorm, over the first `count` items. Refuses a bad matrix.
  void compute(Function function, Index count);

  Padded& log(Index k) { return group_[k]; }
  double squared_distance(Index k) const { return items_[k].squared_distance; }
  /// Times the machine's epsilon, this bounds the rounding error of item k.
  double sensitivity(Index k) const { return items_[k].sensitivity; }

 private:
  struct Item {
    Index index;
    Frame frame;
    double squared_distance, sensitivity;
  };

  void split_wide(Function function, Index count);

  const Stack& stack_;
  Group group_;
  Padded input_, scratch_;
  std::vector<Item> items_;
  std::optional<SplitLog> split_;
};

}  // namespace geobci::detail
