// The exponential of a symmetric matrix, by products alone.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

template <class Real>
class ExponentialOf {
 public:
  explicit ExponentialOf(Index size) : first_(size), second_(size), third_(size), spare_(size) {}

  /// out = exp(factor * matrix), where `out` may be `matrix`. False if that overflows.
  [[nodiscard]] bool operator()(PaddedOf<Real>& out, const PaddedOf<Real>& matrix,
                                double factor = 1);

 private:
  PaddedOf<Real> first_, second_, third_, spare_;
};

using Exponential = ExponentialOf<double>;

}  // namespace geobci::detail
