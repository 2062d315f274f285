// Products of small padded matrices. Eigen's own packs its operands first, which dominates at these
// sizes and allocates at larger ones.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA {

constexpr int kProductRows = kRegisters / 4;
constexpr int kProductPacks =
    sizeof(Pack) == 16 && kRegisters == 16 ? 2 : 3;  // SSE2 has no fused add

/// A piece of the result that stays in registers while rows of a and b go by.
template <int kPacks>
struct ProductTile {
  const Real *a, *b;
  Index a_stride, b_stride;
  Pack total[kProductRows][kPacks];

  template <int kFirst, int kEnd>
  EIGEN_ALWAYS_INLINE void add_rows(Index count) {
    for (const Real* end = b + count * b_stride; b != end; a += a_stride, b += b_stride) {
      Pack right[kPacks];
      for (int j = kFirst; j < kEnd; ++j) right[j] = load(b + j * kLanes);
      for (int i = 0; i < kProductRows; ++i) {
        const Pack left = a[i];
        for (int j = kFirst; j < kEnd; ++j) total[i][j] = madd(left, right[j], total[i][j]);
      }
    }
  }

  /// Where the rows cross the diagonal of a triangular b, its packs begin or end one by one.
  template <Shape kShape>
  EIGEN_ALWAYS_INLINE void add(Index depth, bool crossing) {
    if (kShape == Shape::kLower && crossing) {
      if constexpr (kPacks > 1) add_rows<0, 1>(kLanes);
      if constexpr (kPacks > 2) add_rows<0, 2>(kLanes);
    }
    add_rows<0, kPacks>(kShape != Shape::kFull && crossing ? depth - (kPacks - 1) * kLanes : depth);
    if (kShape == Shape::kUpper && crossing) {
      if constexpr (kPacks > 1) add_rows<1, kPacks>(kLanes);
      if constexpr (kPacks > 2) add_rows<2, kPacks>(kLanes);
    }
  }
};

inline void fetch(Lookahead& ahead, Index lines) {
  constexpr Index kLine = 64;
  const char *next = static_cast<const char*>(ahead.next),
             *end = static_cast<const char*>(ahead.end);
  for (lines = min(lines, (end - next) / kLine); lines > 0; --lines, next += kLine) prefetch(next);
  ahead.next = next;
}

struct Range {
  Index begin, end;
};

/// Some rows of the columns from j on of c, from a slab of the rows of a and b.
template <int kPacks, Shape kShapeOfB>
EIGEN_DONT_INLINE void multiply_panel(const Block& c, const Block& a, const Block& b,
                                      const Product& how, Range rows, Index j, Range slab) {
  constexpr Index kWidth = kPacks * kLanes;
  const Index stride = c.stride, first_of_b = kShapeOfB == Shape::kLower ? j : 0;
  if (kShapeOfB == Shape::kUpper) slab.end = min(slab.end, j + kWidth);
  ProductTile<kPacks> tile;
  tile.a_stride = a.stride, tile.b_stride = b.stride;
  for (Index i = rows.begin; i < rows.end; i += kProductRows) {
    const Index first = how.a == Shape::kLower ? max(i, first_of_b) : first_of_b;
    const Index begin = max(first, slab.begin);
    const Index end = how.a == Shape::kUpper ? min(i + kProductRows, slab.end) : slab.end;
    if (begin >= end) continue;
    if (how.ahead) fetch(*how.ahead, (end - begin) / 4);
    tile.a = row(a, begin) + i, tile.b = row(b, begin) + j;
    const auto for_each_pack = [&, out = row(c, i) + j](auto visit) GEOBCI_INLINE {
      for (int r = 0; r < kProductRows; ++r)
        for (int p = 0; p < kPacks; ++p) visit(tile.total[r][p], out + r * stride + p * kLanes);
    };
    if (how.accumulate || begin > first) {
      for_each_pack([](Pack& total, const Real* at) { total = load(at); });
    } else {
      for_each_pack([](Pack& total, const Real*) { total = 0.0; });
    }
    const bool crosses = kShapeOfB == Shape::kLower ? begin == j : end == j + kWidth;
    tile.template add<kShapeOfB>(end - begin, crosses && end - begin >= kWidth - kLanes);
    for_each_pack([](Pack& total, Real* at) { store(at, total); });
  }
}

template <Shape kShapeOfB>
void multiply_slab(const Block& c, const Block& a, const Block& b, const Product& how, Range slab) {
  const auto panel = [&](Range rows, Index left, Index right) {
    with_constant<kProductPacks>((right - left) / kLanes, [&](auto width) {
      multiply_panel<width, kShapeOfB>(c, a, b, how, rows, left, slab);
    });
  };
  for (Index left = 0, right; left < c.cols; left = right) {
    right = left + panel_width<kProductPacks>(packs(c.cols - left)) * kLanes;
    Index i = left / kProductRows * kProductRows;
    if (how.c == Shape::kLower) {  // tiles on the diagonal are narrower
      for (; i + kProductRows < right; i += kProductRows)
        panel({i, i + 1}, left, packs(i + kProductRows) * kLanes);
      panel({i, c.rows}, left, right);
    } else if (how.c == Shape::kUpper) {
      panel({0, i += kProductRows}, left, right);
      for (; i < right; i += kProductRows) panel({i, i + 1}, i / kLanes * kLanes, right);
    } else {
      panel({0, c.rows}, left, right);
    }
  }
}

inline void multiply(Block c, Block a, Block b, Product how) {
  // A slab of a panel of b stays in L1. Wide operands would rather revisit c less often.
  const Index depth = c.cols > 256 ? 256 : 64;
  const auto by_slab = how.b == Shape::kLower   ? multiply_slab<Shape::kLower>
                       : how.b == Shape::kUpper ? multiply_slab<Shape::kUpper>
                                                : multiply_slab<Shape::kFull>;
  for (Index top = 0; top < a.rows; top += depth)
    by_slab(c, a, b, how, {top, min(top + depth, a.rows)});
}

}  // namespace geobci::simd::GEOBCI_ISA
