#pragma once

#include <cmath>

#include "linalg/padded.hpp"

namespace geobci::detail {

using simd::Lookahead, simd::Shape;

template <class Real>
void mirror(PaddedOf<Real>& a, Shape from = Shape::kLower) {
  kernels<Real>().mirror(a, from);
}

/// out = transpose(a) * b, where that is known to be symmetric.
template <class Real>
void symmetric_product(PaddedOf<Real>& out, typename PaddedOf<Real>::Block a,
                       typename PaddedOf<Real>::Block b) {
  kernels<Real>().multiply(out, a, b, {Shape::kLower});
  mirror(out);
}

/// out = transpose(frame) * matrix * frame, for a symmetric matrix, which `out` may be.
template <class Real>
void congruence(PaddedOf<Real>& out, const PaddedOf<Real>& matrix, const PaddedOf<Real>& frame,
                PaddedOf<Real>& scratch, Lookahead* ahead = nullptr) {
  kernels<Real>().multiply(scratch, matrix, frame,
                           {Shape::kFull, Shape::kFull, Shape::kFull, false, ahead});
  symmetric_product(out, frame, scratch);
}

/// The same for a triangular frame, in a third of the operations. It fills only that triangle.
template <class Real>
void triangular_congruence(PaddedOf<Real>& out, const PaddedOf<Real>& matrix,
                           const PaddedOf<Real>& frame, Shape shape, PaddedOf<Real>& scratch,
                           Lookahead* ahead = nullptr) {
  kernels<Real>().multiply(scratch, matrix, frame, {shape, Shape::kFull, shape, false, ahead});
  kernels<Real>().multiply(out, frame, scratch, {shape, shape, Shape::kFull, false, ahead});
}

/// out = sum of weights[i] * terms[i]; `out` may be a term.
/// The plus keeps Clang from deducing the count from `terms`, which forbids converting them.
template <class Real, int kCount>
void combine(PaddedOf<Real>& out, const double (&weights)[kCount],
             const typename PaddedOf<Real>::Block (&terms)[+kCount]) {
  kernels<Real>().combine(out, terms, weights, kCount);
}

template <class Real>
double inner(const PaddedOf<Real>& a, const PaddedOf<Real>& b) {
  return kernels<Real>().inner(a, b);
}

template <class Real>
bool is_finite(const PaddedOf<Real>& a) {
  return std::isfinite(inner(a, a)) || a.view().allFinite();  // the squares alone may overflow
}

}  // namespace geobci::detail
