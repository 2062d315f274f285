#pragma once

#include "linalg/products.hpp"

namespace geobci::detail {

/// Coordinates in which a reference R is the identity: transpose(whitener) * R * whitener = I.
template <class Real>
struct FrameOf {
  const PaddedOf<Real>* whitener;
  double condition;  // a bound on that of R
  /// If known, a lower-triangular factor, which is quicker to apply. It is the whitener itself, or
  /// with `upper`, its transpose, the whitener is upper * lower.
  const PaddedOf<Real>*lower = nullptr, *upper = nullptr;
};

using Frame = FrameOf<double>;

/// out = transpose(whitener) * matrix * whitener, at least in the lower triangle.
template <class Real>
void whiten(PaddedOf<Real>& out, const PaddedOf<Real>& matrix, FrameOf<Real> frame,
            PaddedOf<Real>& scratch, Lookahead* ahead = nullptr) {
  if (!frame.lower) return congruence(out, matrix, *frame.whitener, scratch, ahead);
  if (frame.upper) {
    triangular_congruence(out, matrix, *frame.upper, Shape::kUpper, scratch, ahead);
    mirror(out, Shape::kUpper);
  }
  triangular_congruence(out, frame.upper ? out : matrix, *frame.lower, Shape::kLower, scratch,
                        ahead);
}

}  // namespace geobci::detail
