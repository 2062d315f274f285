// A lower triangle with one matrix in each SIMD lane, and the reflections that act on it.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA::across_lanes {

/// In bands of kHeight rows, each stored column by column, so that one pointer walks a band. The
/// square on a band's diagonal is whole.
template <int kHeight>
struct Triangle {
  Pack* data;

  static Index extent(Index rows) {
    const Index bands = (rows + kHeight - 1) / kHeight;
    return kHeight * kHeight * bands * (bands + 1) / 2;
  }
  /// `first` is a multiple of kHeight.
  Pack* band(Index first) const { return data + (first * (first + kHeight) >> 1); }
  /// Its entries are kHeight apart.
  Pack* row(Index i) const { return band(i - i % kHeight) + i % kHeight; }
};

constexpr int kBand = kRegisters == 32 ? 4 : 3;
using Symmetric = Triangle<kBand>;

/// Row m is the vector of H[m], padded with zeros.
using Reflectors = Triangle<2>;

inline void gather_row(Pack* to, const Block* matrices, int count, Index i, Pack factor) {
  const Real* lines[kLanes];
  for (int k = 0; k < kLanes; ++k) lines[k] = row(matrices[k < count ? k : 0], i);
  const auto gather_tile = [&](Index j, auto length) GEOBCI_INLINE {
    Tile tile;
    for (int k = 0; k < kLanes; ++k) tile.set(k, load(lines[k] + j));
    tile.transpose();
    for (int k = 0; k < kLanes; ++k)
      if (k < length) to[(j + k) * kBand] = tile[k] * factor;
  };
  Index j = 0;
  for (; j + kLanes <= i; j += kLanes) gather_tile(j, std::integral_constant<int, kLanes>{});
  gather_tile(j, i + 1 - j);
}

template <int kStep>
void scatter_row(const Block* matrices, int count, Index i, const Pack* from, Index length) {
  Real* lines[kLanes];  // spare lanes go to the first matrix, which then overwrites them
  for (int k = 0; k < kLanes; ++k) lines[k] = row(matrices[k < count ? k : 0], i);
  const auto scatter_tile = [&](Index j, auto left) GEOBCI_INLINE {
    Tile tile;
    for (int k = 0; k < kLanes; ++k) tile.set(k, k < left ? from[(j + k) * kStep] : 0.0);
    tile.transpose();
    for (int k = kLanes - 1; k >= 0; --k) store(lines[k] + j, tile[k]);
  };
  Index j = 0;
  for (; j + kLanes <= length; j += kLanes) scatter_tile(j, std::integral_constant<int, kLanes>{});
  if (j < length) scatter_tile(j, length - j);
}

/// Applies a = H a H for one H after another. That is a += v q' + q v', where q comes from a * v.
/// Each update is put off until the next product, so that both take one pass.
class TwoSided {
 public:
  TwoSided(Symmetric a, Index size, Arena& arena)
      : a_(a), terms_(reinterpret_cast<Terms*>(arena.take<Pack>(4 * size))) {
    for (Index j = 0; j < size; ++j) terms_[j] = {0.0, 0.0, 0.0, 0.0};
  }

  /// Entry j of the last H's vectors.
  EIGEN_ALWAYS_INLINE Pack v(Index j) const { return terms_[j].next; }
  EIGEN_ALWAYS_INLINE Pack q(Index j) const { return along_ * v(j) - tau_ * terms_[j].product; }
  /// Gives entry j of the next H's vector. Call it once for each, and then `reflect`.
  EIGEN_ALWAYS_INLINE void set(Index j, Pack next) { terms_[j] = {v(j), q(j), next, 0.0}; }

  /// On the leading m rows.
  void reflect(Index m, Pack tau) {
    Index i = 0;
    for (; i + kBand <= m; i += kBand) pass<kBand>(i);
    with_constant<kBand - 1>(m - i, [&](auto height) GEOBCI_INLINE { pass<height>(i); });
    Pack even = 0.0, odd = m & 1 ? v(m - 1) * terms_[m - 1].product : Pack(0.0);
    for (Index j = 1; j < m; j += 2)
      even = madd(v(j - 1), terms_[j - 1].product, even), odd = madd(v(j), terms_[j].product, odd);
    tau_ = tau, along_ = (even + odd) * (tau * tau * Real(0.5));
  }

 private:
  struct Terms {
    Pack v, q, next, product;
  };

  template <int kHeight>
  EIGEN_ALWAYS_INLINE void pass(Index i) {
    Pack* entries = a_.band(i);
    Terms* const own = terms_ + i;
    Pack own_v[kHeight], own_q[kHeight], own_next[kHeight], total[kHeight];
    for (int r = 0; r < kHeight; ++r)
      own_v[r] = own[r].v, own_q[r] = own[r].q, own_next[r] = own[r].next, total[r] = 0.0;
    for (Terms* column = terms_; column != own; ++column, entries += kBand) {
      const Pack vj = column->v, qj = column->q;
      Pack product = column->product;
      for (int r = 0; r < kHeight; ++r) {
        const Pack entry = madd(own_q[r], vj, madd(own_v[r], qj, entries[r]));
        entries[r] = entry;
        total[r] = madd(entry, column->next, total[r]);
        product = madd(entry, own_next[r], product);
      }
      column->product = product;
    }
    for (int c = 0; c < kHeight; ++c) {
      for (int r = 0; r < kHeight; ++r) {
        if (r < c) continue;
        const Pack entry =
            madd(own_q[r], own_v[c], madd(own_v[r], own_q[c], entries[c * kBand + r]));
        entries[c * kBand + r] = entry;
        total[r] = madd(entry, own_next[c], total[r]);
        if (c < r) total[c] = madd(entry, own_next[r], total[c]);
      }
    }
    for (int r = 0; r < kHeight; ++r) own[r].product = total[r];
  }

  Symmetric a_;
  Terms* terms_;
  Pack tau_ = 0.0, along_ = 0.0;
};

/// Applies row = row * H[2] * H[3] ... to kBand rows at once. One pass applies a pair of
/// reflectors, and prepares the next pair.
class OneSided {
 public:
  OneSided(Reflectors reflectors, const Pack* tau, Index size, Arena& arena)
      : reflectors_(reflectors), tau_(tau), overlaps_(arena.take<Pack>(size / 2 + 1)) {
    for (Index m = 2; m < size; m += 2) {
      const Pack* pair = reflectors.band(m);
      Pack total = 0.0;
      for (Index j = 0; j < m; ++j) total = madd(pair[2 * j], pair[2 * j + 1], total);
      overlaps_[m / 2] = total;
    }
  }

  /// Row r meets those up to H[last[r]], which must rise with r. Its entry j is at
  /// rows[r * spacing + j * kStep].
  template <int kStep>
  EIGEN_ALWAYS_INLINE void reflect(Pack* rows, Index spacing, const Index (&last)[kBand]) const {
    Pack first[kBand], second[kBand], on_first[kBand], on_second[kBand];
    for (int r = 0; r < kBand; ++r) first[r] = second[r] = 0.0;
    for (Index m = 0; m <= last[kBand - 1]; m += 2) {
      const bool more = m + 2 <= last[kBand - 1];
      const Pack *pair = reflectors_.band(m), *next = more ? reflectors_.band(m + 2) : pair;
      for (int r = 0; r < kBand; ++r) on_first[r] = on_second[r] = 0.0;
      Pack* column = rows;
      for (const Pack* end = pair + 2 * (m + 1); pair != end;
           pair += 2, next += 2, column += kStep) {
        const Pack v = in_register(pair[0]), w = in_register(pair[1]);
        for (int r = 0; r < kBand; ++r) {
          const Pack entry = madd(second[r], w, madd(first[r], v, column[r * spacing]));
          column[r * spacing] = entry;
          on_first[r] = madd(entry, next[0], on_first[r]);
          on_second[r] = madd(entry, next[1], on_second[r]);
        }
      }
      if (!more) return;
      for (int r = 0; r < kBand; ++r) {
        const Pack one = column[r * spacing], other = column[r * spacing + kStep];
        first[r] = m + 2 <= last[r] ? madd(one, next[0], on_first[r]) * -tau_[m + 2] : 0.0;
        const Pack along = madd(other, next[3], madd(one, next[1], on_second[r]));
        second[r] =
            m + 3 <= last[r] ? madd(first[r], overlaps_[m / 2 + 1], along) * -tau_[m + 3] : 0.0;
      }
    }
  }

 private:
  Reflectors reflectors_;
  const Pack* tau_;
  Pack* overlaps_;
};

}  // namespace geobci::simd::GEOBCI_ISA::across_lanes
