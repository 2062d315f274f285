#pragma once

#include <cmath>

#include "linalg/padded.hpp"

namespace geobci::detail {

/// out = transpose(a) * b, where that is known to be symmetric.
inline void symmetric_product(Padded& out, simd::Block a, simd::Block b) {
  kernels().multiply(out, a, b, {/*lower_only=*/true});
  kernels().mirror(out);
}

/// out = transpose(frame) * matrix * frame, for a symmetric matrix, which `out` may be.
inline void congruence(Padded& out, const Padded& matrix, const Padded& frame, Padded& scratch) {
  kernels().multiply(scratch, matrix, frame, {});
  symmetric_product(out, frame, scratch);
}

/// The same for a lower-triangular frame, in a third of the operations.
inline void triangular_congruence(Padded& out, const Padded& matrix, const Padded& frame,
                                  Padded& scratch) {
  kernels().multiply(scratch, matrix, frame,
                     {/*lower_only=*/true, false, false, /*b_is_lower=*/true});
  kernels().multiply(out, frame, scratch, {/*lower_only=*/true, false, /*a_is_lower=*/true});
  kernels().mirror(out);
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
