// Cholesky's factor and its inverse, each row as a combination of finished ones.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA {

/// Row i of `out` = (itself - sum of weight(k) * row k, for k in [begin, end)) * scale, up to the
/// diagonal, and zero past it. The other rows are lower triangular.
template <class Weight>
EIGEN_ALWAYS_INLINE void finish_row(Block out, Index i, Index begin, Index end, double scale,
                                    Weight weight) {
  for_each_panel<4>(packs(i + 1), [&](auto width, Index j) {
    Pack total[width];
    for (int c = 0; c < width; ++c) total[c] = load(row(out, i) + j + c * kLanes);
    for (Index k = begin > j ? begin : j; k < end; ++k) {
      const Pack factor = -weight(k);
      for (int c = 0; c < width; ++c)
        total[c] = madd(factor, load(row(out, k) + j + c * kLanes), total[c]);
    }
    for (int c = 0; c < width; ++c)
      store(row(out, i) + j + c * kLanes,
            select(indices(j + c * kLanes) < double(i + 1), total[c] * scale, 0.0));
  });
  for (Index j = packs(i + 1); j < packs(out.cols); ++j) store(row(out, i) + j * kLanes, 0.0);
}

inline void cholesky(Block a, Block inverse) {
  const Index n = a.rows;
  for (Index i = n - 1; i >= 0; --i) {
    finish_row(a, i, i + 1, n, 1, [&](Index k) { return row(a, k)[i]; });
    finish_row(a, i, 0, 0, 1 / sqrt(row(a, i)[i]), [](Index) { return 0.0; });
  }
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j <= i; j += kLanes)
      store(row(inverse, i) + j, select(indices(j) == double(i), 1.0, 0.0));
    finish_row(inverse, i, 0, i, 1 / row(a, i)[i], [&](Index k) { return row(a, i)[k]; });
  }
}

}  // namespace geobci::simd::GEOBCI_ISA
