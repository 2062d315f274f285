#pragma once

#include <cmath>

#include "linalg/padded.hpp"

namespace geobci::detail {

using simd::Lookahead, simd::Shape;

inline void mirror(Padded& a, Shape from = Shape::kLower) { kernels().mirror(a, from); }

/// out = transpose(a) * b, where that is known to be symmetric.
inline void symmetric_product(Padded& out, simd::Block a, simd::Block b) {
  kernels().multiply(out, a, b, {Shape::kLower});
  mirror(out);
}

/// out = transpose(frame) * matrix * frame, for a symmetric matrix, which `out` may be.
inline void congruence(Padded& out, const Padded& matrix, const Padded& frame, Padded& scratch,
                       Lookahead* ahead = nullptr) {
  kernels().multiply(scratch, matrix, frame,
                     {Shape::kFull, Shape::kFull, Shape::kFull, false, ahead});
  symmetric_product(out, frame, scratch);
}

/// The same for a triangular frame, in a third of the operations. It fills only that triangle.
inline void triangular_congruence(Padded& out, const Padded& matrix, const Padded& frame,
                                  Shape shape, Padded& scratch, Lookahead* ahead = nullptr) {
  kernels().multiply(scratch, matrix, frame, {shape, Shape::kFull, shape, false, ahead});
  kernels().multiply(out, frame, scratch, {shape, shape, Shape::kFull, false, ahead});
}

/// out = sum of weights[i] * terms[i]; `out` may be a term.
template <int kCount>
void combine(Padded& out, const double (&weights)[kCount], const simd::Block (&terms)[kCount]) {
  kernels().combine(out, terms, weights, kCount);
}

inline double inner(const Padded& a, const Padded& b) { return kernels().inner(a, b); }

inline bool is_finite(const Padded& a) {
  return std::isfinite(inner(a, a)) || a.view().allFinite();  // the squares alone may overflow
}

}  // namespace geobci::detail
