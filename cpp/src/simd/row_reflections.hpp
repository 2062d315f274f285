// Reflections of one matrix, vectorised along its rows.
#pragma once

#include "simd/dense.hpp"

namespace geobci::simd::GEOBCI_ISA::along_rows {

/// Applies a = H a H for one H after another. That is a += v q' + q v', where q comes from a * v.
/// Each update is put off until the next product, so that both take one pass. Only the lower
/// triangle is kept up, and the squares on the diagonal that the panels cover.
class TwoSided {
 public:
  TwoSided(Block a, Arena& arena)
      : a_(a),
        q_(arena.take<Real>(a.stride)),
        product_(arena.take<Real>(a.stride)),
        beside_(arena.take<Pack>(a.stride)),
        v_(q_) {
    for (Index j = 0; j < a.stride; ++j) q_[j] = 0, beside_[j] = 0.0;
  }

  /// From the lower triangle.
  static void complete_squares(Block a) {
    for (Index j = 0; j < a.rows; j += kPanel * kLanes) {
      const Index size = min(kPanel * kLanes, a.rows - j);
      mirror({row(a, j) + j, size, size, a.stride}, Shape::kLower);
    }
  }

  /// The last H's vectors.
  const Real* v() const { return v_; }
  const Real* q() const { return q_; }

  /// On the leading m rows. The vector is padded with zeros, and must outlast the next call.
  void reflect(Index m, const Real* next, Real tau) {
    const Index width = packs(m);
    for (Index done = 0; done < width; done += kPanel)
      with_constant<kPanel>(min(kPanel, width - done),
                            [&](auto count) GEOBCI_INLINE { pass<count>(m, done * kLanes, next); });
    Pack along = 0.0;
    for (Index j = 0; j < m; j += kLanes) {
      Pack product = load(product_ + j);
      if (j >= kPanel * kLanes) {
        store(product_ + j, product += sum_each(beside_ + j));
        for (int k = 0; k < kLanes; ++k) beside_[j + k] = 0.0;
      }
      along = madd(product, load(next + j), along);
    }
    along = sum(along) * (tau * tau / 2);
    for (Index j = 0; j < m; j += kLanes)
      store(q_ + j,
            select(indices(j) < Real(m), along * load(next + j) - tau * load(product_ + j), 0.0));
    v_ = next;
  }

 private:
  static constexpr Index kPanel = kRegisters == 32 ? 4 : 3;

  template <int kPacks>
  EIGEN_ALWAYS_INLINE void pass(Index m, Index j, const Real* next) {
    const Real *v = v_, *q = q_;
    const Index stride = a_.stride;
    Pack own_v[kPacks], own_q[kPacks], total[kPacks];
    for (int c = 0; c < kPacks; ++c)
      own_v[c] = load(v + j + c * kLanes), own_q[c] = load(q + j + c * kLanes), total[c] = 0.0;
    Real* line = row(a_, j) + j;
    Index r = j;
    const auto update_row = [&](auto visit) GEOBCI_INLINE {
      const Pack vr = v[r], qr = q[r], weight = next[r];
      for (int c = 0; c < kPacks; ++c) {
        const Pack entry = madd(vr, own_q[c], madd(qr, own_v[c], load(line + c * kLanes)));
        store(line + c * kLanes, entry);
        total[c] = madd(weight, entry, total[c]);
        visit(entry, c * kLanes);
      }
    };
    for (const Index end = min(m, j + kPacks * kLanes); r < end; ++r, line += stride)
      update_row([](Pack, int) {});
    if constexpr (kPacks == kPanel) {
      const Real* own_next = next + j;
      for (Pack* beside = beside_; r < m; ++r, line += stride) {
        Pack mirrored = beside[r];
        update_row(
            [&](Pack entry, int at) { mirrored = madd(entry, load(own_next + at), mirrored); });
        beside[r] = mirrored;
      }
    }
    for (int c = 0; c < kPacks; ++c) store(product_ + j + c * kLanes, total[c]);
  }

  Block a_;
  Real *q_, *product_;
  Pack* beside_;  // each row's part of the product, whose lanes are yet to be summed
  const Real* v_;
};

/// z = Q z, a panel of columns at a time. One pass applies a reflector and prepares the next. For
/// an upper triangle, column j meets only H[2] to H[j].
inline void multiply_by_q(Block z, Shape shape, Block reflectors, const Real* tau) {
  const Index n = z.rows;
  for_each_panel<4>(packs(n), [&](auto width, Index j) {
    const Index end = shape == Shape::kUpper ? min(n, j + width * kLanes) : n;
    Pack along[width];
    for (Pack& x : along) x = 0.0;
    for (Index m = 1; m < end; ++m) {
      const Real *v = row(reflectors, m), *next = row(reflectors, m + 1 < n ? m + 1 : m);
      Pack total[width];
      for (int c = 0; c < width; ++c) total[c] = next[m] * load(row(z, m) + j + c * kLanes);
      Real* line = z.data + j;
      for (Index r = 0; r < m; ++r, line += z.stride) {
        const Pack vr = v[r], weight = next[r];
        for (int c = 0; c < width; ++c) {
          const Pack entry = madd(vr, along[c], load(line + c * kLanes));
          store(line + c * kLanes, entry);
          total[c] = madd(weight, entry, total[c]);
        }
      }
      for (int c = 0; c < width; ++c) along[c] = total[c] * -tau[m + 1];
      for (int c = 0; shape == Shape::kUpper && m >= j && c < width; ++c)
        along[c] = select(Pack(Real(m)) < indices(j + c * kLanes), along[c], 0.0);
    }
  });
}

}  // namespace geobci::simd::GEOBCI_ISA::along_rows
