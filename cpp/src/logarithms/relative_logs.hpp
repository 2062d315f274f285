// log(W' C W) for a group of the caller's matrices, each seen from a frame: the step that
// distances, tangent vectors, geodesics and means share.
#pragma once

#include <optional>

#include "logarithms/split_log.hpp"
#include "logarithms/whitening.hpp"

namespace geobci::detail {

/// Whether single precision will do for a whitened matrix. See Whitening for the magnification.
bool suits_single(double condition, double magnification);

template <class Real>
class RelativeLogs {
 public:
  RelativeLogs(const Stack& stack, Index capacity);

  /// Queues matrix i of the stack as item k, from 0 on. The frame must last until `compute`.
  /// Factors make it quicker for a triangular frame.
  void queue(Index k, Index i, Frame frame, const FactorsOf<Real>& factors = {});
  /// Those of another precision are of no use.
  template <class Other>
  void queue(Index k, Index i, Frame frame, const FactorsOf<Other>&) {
    queue(k, i, frame);
  }
  /// With kLog or kLogNorm, over the first `count` items. Refuses a bad matrix, or in single
  /// precision returns false if one needs double.
  [[nodiscard]] bool compute(Function function, Index count);

  PaddedOf<Real>& log(Index k) { return group_[k]; }
  double squared_distance(Index k) const { return items_[k].squared_distance; }
  /// Times the epsilon of a double, this bounds the rounding error of item k.
  double sensitivity(Index k) const { return items_[k].sensitivity; }

 private:
  struct Item {
    Index index;
    Frame frame;
    double magnification, squared_distance, sensitivity;
  };

  const Stack& stack_;
  GroupOf<Real> group_;
  Whitening<Real> whitening_;
  std::vector<Item> items_;
  std::optional<SplitLog> split_;
};

template <>
bool RelativeLogs<double>::compute(Function function, Index count);
template <>
bool RelativeLogs<float>::compute(Function function, Index count);

}  // namespace geobci::detail
