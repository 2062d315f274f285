// Cholesky's factor and its inverse, each row as a combination of finished ones.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA {

constexpr int kRowsTogether = 4;  // that meet the finished ones in one pass

/// From each of kRows rows r of `out`, takes the sum of weight(r, k) * row k for k in [begin, end).
/// All are lower triangular.
template <int kRows, class Weight>
EIGEN_ALWAYS_INLINE void subtract_rows(Block out, Index top, Index begin, Index end,
                                       Weight weight) {
  for_each_panel<kRows == 1 ? 4 : 3>(packs(min(top + kRows, end)), [&](auto width, Index j) {
    Pack total[kRows][width], other[width];
    for (int r = 0; r < kRows; ++r)
      for (int c = 0; c < width; ++c) total[r][c] = load(row(out, top + r) + j + c * kLanes);
    for (Index k = max(begin, j); k < end; ++k) {
      for (int c = 0; c < width; ++c) other[c] = load(row(out, k) + j + c * kLanes);
      for (int r = 0; r < kRows; ++r)
        for (int c = 0; c < width; ++c) total[r][c] -= weight(top + r, k) * other[c];
    }
    for (int r = 0; r < kRows; ++r)
      for (int c = 0; c < width; ++c) store(row(out, top + r) + j + c * kLanes, total[r][c]);
  });
}

/// Scales row i up to the diagonal, and clears the rest.
inline void finish_row(Block out, Index i, Pack scale) {
  Real* line = row(out, i);
  Index j = 0;
  for (; j + kLanes <= i; j += kLanes) store(line + j, load(line + j) * scale);
  store(line + j, select(indices(j) < Real(i + 1), load(line + j) * scale, 0.0));
  for (j += kLanes; j < out.cols; j += kLanes) store(line + j, 0.0);
}

inline void cholesky(Block a) {
  constexpr int kRows = kRowsTogether;
  const Index n = a.rows;
  const auto below = [&](Index i, Index k) { return row(a, k)[i]; };
  for (Index top = (n - 1) / kRows * kRows; top >= 0; top -= kRows) {
    const Index end = min(top + kRows, n);
    if (end < n) subtract_rows<kRows>(a, top, end, n, below);
    for (Index i = end - 1; i >= top; --i) {
      subtract_rows<1>(a, i, i + 1, end, below);
      finish_row(a, i, 1 / sqrt(row(a, i)[i]));
    }
  }
}

inline void invert_lower(Block inverse, Block a) {
  constexpr int kRows = kRowsTogether;
  const Index n = a.rows;
  const auto beside = [&](Index i, Index k) { return row(a, i)[k]; };
  for (Index top = 0; top < n; top += kRows) {
    const Index end = min(top + kRows, n);
    for (Index i = top; i < end; ++i)
      for (Index j = 0; j < end; j += kLanes)
        store(row(inverse, i) + j, select(indices(j) == Real(i), 1.0, 0.0));
    if (end - top == kRows) subtract_rows<kRows>(inverse, top, 0, top, beside);
    for (Index i = top; i < end; ++i) {
      subtract_rows<1>(inverse, i, end - top == kRows ? top : 0, i, beside);
      finish_row(inverse, i, 1 / row(a, i)[i]);
    }
  }
}

}  // namespace geobci::simd::GEOBCI_ISA
