// Copies and sums of small padded matrices.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA {

EIGEN_ALWAYS_INLINE Tile load_transposed(Block a, Index i, Index j) {
  Tile tile;
  for (int r = 0; r < kLanes; ++r) tile.set(r, load(row(a, i + r) + j));
  tile.transpose();
  return tile;
}

EIGEN_ALWAYS_INLINE void store_tile(Block a, Index i, Index j, const Tile& tile) {
  for (int r = 0; r < kLanes; ++r) store(row(a, i + r) + j, tile[r]);
}

inline void mirror(Block a, Shape from) {
  const bool up = from == Shape::kLower;
  for (Index i = 0; i < a.rows; i += kLanes) {
    for (Index j = up ? 0 : i + kLanes, end = up ? i : a.rows; j < end; j += kLanes)
      store_tile(a, j, i, load_transposed(a, i, j));
    const Tile flipped = load_transposed(a, i, i);
    for (int r = 0; r < kLanes; ++r) {
      Real* line = row(a, i + r) + i;
      store(line, select(up ? Pack(Real(r)) < indices(0) : indices(0) < Pack(Real(r)), flipped[r],
                         load(line)));
    }
  }
}

/// Lane k of the result is the sum of pack k.
EIGEN_ALWAYS_INLINE Pack sum_each(const Pack* each) {
  Tile tile;
  for (int k = 0; k < kLanes; ++k) tile.set(k, each[k]);
  tile.transpose();
  Pack sums = tile[0];
  for (int k = 1; k < kLanes; ++k) sums += tile[k];
  return sums;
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
        total[j] = madd(Real(weights[t]), load(terms[t].data + at + j * kLanes), total[j]);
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

inline double weighted_norm2(Block frame, Block matrix) {
  Pack total = 0.0;
  for (Index i = 0; i < frame.rows; ++i) {
    Pack squares = 0.0;
    for (Index j = 0; j < frame.cols; j += kLanes)
      squares = madd(load(row(frame, i) + j), load(row(frame, i) + j), squares);
    total = madd(row(matrix, i)[i], squares, total);
  }
  return sum(total);
}

template <class To, class From>
void convert(BlockOf<To> out, BlockOf<From> source) {
  for (Index i = 0; i < out.rows; ++i) {
    To* __restrict to = out.data + i * out.stride;
    const From* __restrict from = source.data + i * source.stride;
    for (Index j = 0; j < out.cols; ++j) to[j] = To(from[j]);
  }
}

/// And finite.
inline bool is_exactly_symmetric(Block a) {
  for (Index i = 0; i < a.rows; i += kLanes) {
    Pack gaps = 0.0;
    for (Index j = 0; j <= i; j += kLanes) {
      const Tile flipped = load_transposed(a, j, i);
      for (int r = 0; r < kLanes; ++r)
        gaps = either_bits(gaps, flipped[r] - load(row(a, i + r) + j));
    }
    if (sum(abs(gaps)) != 0) return false;
  }
  return true;
}

inline Entries load_symmetric(Block out, const Real* source) {
  const Index n = out.rows, whole = n / kLanes * kLanes, last = whole < n ? whole : n - kLanes;
  for (Index i = 0; source && i < n; ++i) {
    const Real* from = source + i * n;
    Real* to = row(out, i);
    for (Index j = 0; j < last; j += kLanes) store(to + j, load_unaligned(from + j));
    // The last pack of a row may run on into the next rows, but not past the matrix.
    if (i * n + last + kLanes <= n * n) {
      store(to + last, select(indices(last) < Real(n), load_unaligned(from + last), 0.0));
    } else {
      for (Index j = last; j < last + kLanes; ++j) to[j] = j < n ? from[j] : Real(0);
    }
  }
  if (is_exactly_symmetric(out)) return {0, 0, true};
  Pack peak = 0.0, asymmetry = 0.0, poison = 0.0;
  for (Index i = 0; i < n; i += kLanes) {
    for (Index j = 0; j <= i; j += kLanes) {
      const Tile flipped = load_transposed(out, j, i);
      Pack tile_poison = 0.0;
      for (int r = 0; r < kLanes; ++r) {
        Real* line = row(out, i + r) + j;
        const Pack entry = load(line), gap = flipped[r] - entry;
        peak = max(peak, abs(entry));
        asymmetry = max(asymmetry, abs(gap));
        tile_poison = madd(gap, 0.0, tile_poison);  // stays zero unless NaN or infinite
        store(line, madd(gap, 0.5, entry));
      }
      poison += tile_poison;
    }
  }
  mirror(out, Shape::kLower);
  return {largest(peak), largest(asymmetry), sum(poison) == 0};
}

}  // namespace geobci::simd::GEOBCI_ISA
