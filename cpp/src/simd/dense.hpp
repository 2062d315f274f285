// Products and copies of small padded matrices. Eigen's own product packs its operands first,
// which dominates at these sizes and allocates at larger ones.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA {

constexpr int kProductRows = kRegisters / 4;
constexpr int kProductPacks = kLanes == 2 && kRegisters == 16 ? 2 : 3;  // SSE2 has no fused add

template <int kPacks>
EIGEN_ALWAYS_INLINE void multiply_tile(double* c, Index c_stride, const double* a, Index a_stride,
                                       const double* b, Index b_stride, Index depth, bool add) {
  Pack total[kProductRows][kPacks];
  for (int i = 0; i < kProductRows; ++i)
    for (int j = 0; j < kPacks; ++j) total[i][j] = add ? load(c + i * c_stride + j * kLanes) : 0.0;
  for (Index k = 0; k < depth; ++k, a += a_stride, b += b_stride) {
    Pack right[kPacks];
    for (int j = 0; j < kPacks; ++j) right[j] = load(b + j * kLanes);
    for (int i = 0; i < kProductRows; ++i) {
      const Pack left = a[i];
      for (int j = 0; j < kPacks; ++j) total[i][j] = madd(left, right[j], total[i][j]);
    }
  }
  for (int i = 0; i < kProductRows; ++i)
    for (int j = 0; j < kPacks; ++j) store(c + i * c_stride + j * kLanes, total[i][j]);
}

inline void multiply(Block c, Block a, Block b, Product how) {
  // A slab of narrow operands stays in L1; wide ones would rather revisit c less often.
  const Index slab = c.cols > 256 ? 256 : 64;
  for (Index top = 0; top < a.rows; top += slab) {
    const Index bottom = a.rows - top < slab ? a.rows : top + slab;
    for (Index i = 0; i < c.rows; i += kProductRows) {
      const Index cols = how.lower_only && i + kProductRows < c.cols ? i + kProductRows : c.cols;
      for_each_panel<kProductPacks>(packs(cols), [&](auto width, Index j) {
        const Index first = how.a_is_lower ? i : how.b_is_lower ? j : 0;
        const Index k = first > top ? first : top;
        if (k >= bottom) return;
        multiply_tile<width>(row(c, i) + j, c.stride, row(a, k) + i, a.stride, row(b, k) + j,
                             b.stride, bottom - k, how.accumulate || k > first);
      });
    }
  }
}

EIGEN_ALWAYS_INLINE Tile load_transposed(Block a, Index i, Index j) {
  Tile tile;
  for (int r = 0; r < kLanes; ++r) tile.set(r, load(row(a, i + r) + j));
  tile.transpose();
  return tile;
}

EIGEN_ALWAYS_INLINE void store_tile(Block a, Index i, Index j, const Tile& tile) {
  for (int r = 0; r < kLanes; ++r) store(row(a, i + r) + j, tile[r]);
}

inline void mirror(Block a) {
  for (Index i = 0; i < a.rows; i += kLanes) {
    for (Index j = 0; j < i; j += kLanes) store_tile(a, j, i, load_transposed(a, i, j));
    const Tile flipped = load_transposed(a, i, i);
    for (int r = 0; r < kLanes; ++r) {
      double* line = row(a, i + r) + i;
      store(line, select(Pack(r) < indices(0), flipped[r], load(line)));
    }
  }
}

inline void transpose(Block a) {
  for (Index i = 0; i < a.rows; i += kLanes) {
    for (Index j = 0; j <= i; j += kLanes) {
      const Tile lower = load_transposed(a, i, j), upper = load_transposed(a, j, i);
      store_tile(a, j, i, lower);
      store_tile(a, i, j, upper);
    }
  }
}

constexpr int kRun = 8;  // packs taken at once; the padding makes a block a whole number of runs

inline Index padded_extent(Block a) {
  return (a.rows + kMaxLanes - 1) / kMaxLanes * kMaxLanes * a.stride;
}

inline void combine(Block out, const Block* terms, const double* weights, int count) {
  for (Index at = 0, end = padded_extent(out); at < end; at += kRun * kLanes) {
    Pack total[kRun];
    for (Pack& x : total) x = 0.0;
    for (int t = 0; t < count; ++t)
      for (int j = 0; j < kRun; ++j)
        total[j] = madd(weights[t], load(terms[t].data + at + j * kLanes), total[j]);
    for (int j = 0; j < kRun; ++j) store(out.data + at + j * kLanes, total[j]);
  }
}

inline double inner(Block a, Block b) {
  Pack total[kRun];
  for (Pack& x : total) x = 0.0;
  for (Index at = 0, end = padded_extent(a); at < end; at += kRun * kLanes)
    for (int j = 0; j < kRun; ++j)
      total[j] = madd(load(a.data + at + j * kLanes), load(b.data + at + j * kLanes), total[j]);
  for (int j = 1; j < kRun; ++j) total[0] += total[j];
  return sum(total[0]);
}

inline Entries load_symmetric(Block out, const double* source) {
  const Index n = out.rows, whole = n / kLanes * kLanes, last = whole < n ? whole : n - kLanes;
  for (Index i = 0; i < n; ++i) {
    const double* from = source + i * n;
    double* to = row(out, i);
    for (Index j = 0; j < last; j += kLanes) store(to + j, load_unaligned(from + j));
    // The last pack of a row may run on into the next rows, but not past the matrix.
    if (i * n + last + kLanes <= n * n) {
      store(to + last, select(indices(last) < double(n), load_unaligned(from + last), 0.0));
    } else {
      for (Index j = last; j < last + kLanes; ++j) to[j] = j < n ? from[j] : 0.0;
    }
  }
  Pack peak = 0.0, asymmetry = 0.0, poison = 0.0;
  for (Index i = 0; i < n; i += kLanes) {
    for (Index j = 0; j <= i; j += kLanes) {
      const Tile flipped = load_transposed(out, j, i);
      Pack tile_poison = 0.0;
      for (int r = 0; r < kLanes; ++r) {
        double* line = row(out, i + r) + j;
        const Pack entry = load(line), gap = flipped[r] - entry;
        peak = max(peak, abs(entry));
        asymmetry = max(asymmetry, abs(gap));
        tile_poison = madd(gap, 0.0, tile_poison);  // stays zero unless NaN or infinite
        store(line, madd(gap, 0.5, entry));
      }
      poison += tile_poison;
    }
  }
  const double largest_gap = largest(asymmetry);
  if (largest_gap != 0) mirror(out);
  return {largest(peak), largest_gap, sum(poison) == 0};
}

}  // namespace geobci::simd::GEOBCI_ISA
