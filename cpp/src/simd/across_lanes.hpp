// Spectral kernels with one matrix in each SIMD lane. Householder's reduction is bound by latency
// on one small matrix, and vectorises perfectly across several.
#pragma once

#include "simd/dense.hpp"
#include "simd/resolvents.hpp"

namespace geobci::simd::GEOBCI_ISA::across_lanes {

/// Where row i of a packed lower triangle starts.
inline Index triangle(Index i) { return i * (i + 1) / 2; }

inline Index workspace(Index n) {
  return (triangle(n) + n * n + (2 * kPoleBlock + 8) * (n + kMaxLanes) + 4 * kMaxLanes) * kLanes;
}

/// Writes whole packs, so up to kLanes - 1 entries past `length`.
inline void gather_row(Pack* to, const Block* matrices, int count, Index i, Index length) {
  for (Index j = 0; j < length; j += kLanes) {
    Tile tile;
    for (int k = 0; k < kLanes; ++k) tile.set(k, load(row(matrices[k < count ? k : 0], i) + j));
    tile.transpose();
    for (int k = 0; k < kLanes; ++k) to[j + k] = tile[k];
  }
}

inline void scatter_row(const Block* matrices, int count, Index i, const Pack* from, Index length) {
  for (Index j = 0; j < length; j += kLanes) {
    Tile tile;
    for (int k = 0; k < kLanes; ++k) tile.set(k, j + k < length ? from[j + k] : 0.0);
    tile.transpose();
    for (int k = 0; k < kLanes; ++k)
      if (k < count) store(row(matrices[k], i) + j, tile[k]);
  }
}

/// Calls body(height, first_row) over the rows, four at once where it can.
template <class Body>
EIGEN_ALWAYS_INLINE void for_each_band(Index begin, Index end, Body body) {
  const Index odd = (end - begin) % 4;
  if (odd & 1) body(std::integral_constant<int, 1>{}, begin);
  if (odd & 2) body(std::integral_constant<int, 2>{}, begin + (odd & 1));
  for (Index i = begin + odd; i < end; i += 4) body(std::integral_constant<int, 4>{}, i);
}

/// a = H a H on the leading m-by-m block of a packed triangle.
inline void reflect_both_sides(Pack* a, Index m, const Pack* v, Pack tau, Pack* q) {
  for_each_band(0, m, [&](auto height, Index i) {
    const Pack* rows[height];
    Pack own[height], total[height];
    for (int r = 0; r < height; ++r)
      rows[r] = a + triangle(i + r), own[r] = v[i + r], total[r] = 0.0;
    for (Index j = 0; j < i; ++j) {
      const Pack vj = v[j];
      Pack qj = q[j];
      for (int r = 0; r < height; ++r) {
        const Pack entry = rows[r][j];
        total[r] = madd(entry, vj, total[r]);
        qj = madd(entry, own[r], qj);
      }
      q[j] = qj;
    }
    for (int r = 0; r < height; ++r)
      for (int c = 0; c < height; ++c)
        total[r] = madd(c <= r ? rows[r][i + c] : rows[c][i + r], own[c], total[r]);
    for (int r = 0; r < height; ++r) q[i + r] = total[r];
  });
  Pack along = 0.0;
  for (Index j = 0; j < m; ++j) along = madd(q[j], v[j], along);
  along *= tau * tau * 0.5;
  for (Index j = 0; j < m; ++j) q[j] = along * v[j] - tau * q[j];
  for_each_band(0, m, [&](auto height, Index i) {
    Pack* rows[height];
    Pack own_v[height], own_q[height];
    for (int r = 0; r < height; ++r)
      rows[r] = a + triangle(i + r), own_v[r] = v[i + r], own_q[r] = q[i + r];
    for (Index j = 0; j < i; ++j) {
      const Pack vj = v[j], qj = q[j];
      for (int r = 0; r < height; ++r)
        rows[r][j] = madd(own_v[r], qj, madd(own_q[r], vj, rows[r][j]));
    }
    for (int r = 0; r < height; ++r)
      for (int c = 0; c < height; ++c)
        if (c <= r)
          rows[r][i + c] = madd(own_v[r], own_q[c], madd(own_q[r], own_v[c], rows[r][i + c]));
  });
}

/// row = row * H[2] ... H[last] for kHeight rows, which stay in L1 as the reflectors pass.
template <int kHeight>
EIGEN_ALWAYS_INLINE void reflect_rows(Pack* const (&rows)[kHeight], const Pack* reflectors,
                                      const Pack* tau, Index first, Index last) {
  for (Index m = first; m <= last; ++m) {
    const Pack* v = reflectors + triangle(m);
    Pack along[kHeight];
    for (Pack& x : along) x = 0.0;
    for (Index j = 0; j < m; ++j)
      for (int r = 0; r < kHeight; ++r) along[r] = madd(rows[r][j], v[j], along[r]);
    for (Pack& x : along) x *= -tau[m];
    for (Index j = 0; j < m; ++j) {
      const Pack vj = v[j];
      for (int r = 0; r < kHeight; ++r) rows[r][j] = madd(along[r], vj, rows[r][j]);
    }
  }
}

/// Leaves the reflectors in the rows of the triangle `a`.
inline void reduce(const Block* matrices, int count, Pack* a, Tridiagonal<Pack>& t, Arena arena) {
  const Index n = t.size;
  Pack* scratch = arena.take<Pack>(n);
  Pack peak = 0.0;
  for (Index i = 0; i < n; ++i) {
    gather_row(a + triangle(i), matrices, count, i, i + 1);
    Pack row_peak = 0.0;
    for (Index j = 0; j <= i; ++j) row_peak = max(row_peak, abs(a[triangle(i) + j]));
    peak = max(peak, row_peak);
  }
  t.scale = binade(peak);
  const Pack shrink = Pack(1.0) / t.scale;
  for (Index j = 0; j < triangle(n); ++j) a[j] *= shrink;
  for (Index i = n - 1; i >= 1; --i) {
    Pack* v = a + triangle(i);
    Pack rest = 0.0;
    for (Index j = 0; j < i - 1; ++j) rest = madd(v[j], v[j], rest);
    const Reflector<Pack> h = make_reflector(rest, v[i - 1]);
    t.diagonal[i] = v[i], t.coupling[i] = h.coupling, t.tau[i] = h.tau, v[i - 1] = h.last;
    if (i > 1) reflect_both_sides(a, i, v, h.tau, scratch);
  }
  t.diagonal[0] = a[0];
}

inline void sum_resolvents(Pack* f, const Tridiagonal<Pack>& t, const Plan<Pack>& plan,
                           Arena arena) {
  const Index n = t.size;
  Pack* ratio = arena.take<Pack>(n * kPoleBlock);
  Pack* peak = arena.take<Pack>(n * kPoleBlock);
  Pack* diagonal = arena.take<Pack>(n);
  for (Index j = 0; j < triangle(n); ++j) f[j] = 0.0;
  for (Index i = 0; i < n; ++i) diagonal[i] = 0.0;
  for (int first = 0; first < plan.rule->poles; first += kPoleBlock) {
    Pole poles[kPoleBlock];
    for (int p = 0; p < kPoleBlock; ++p)
      poles[p] = {plan.rule->shifts[first + p], plan.gain * plan.rule->weights[first + p]};
    factor_resolvents(t, poles, kPoleBlock, ratio, peak, diagonal);
    for (Index j = 0; j < n - 1; ++j) {
      Pack g[kPoleBlock];
      for (int p = 0; p < kPoleBlock; ++p) g[p] = peak[j * kPoleBlock + p];
      Pack* entry = f + triangle(j) + j;
      for (Index i = j + 1; i < n; ++i) {
        for (int p = 0; p < kPoleBlock; ++p) g[p] *= ratio[i * kPoleBlock + p];
        entry += i;
        *entry += sum_block(g);
      }
    }
  }
  for (Index i = 0; i < n; ++i) f[triangle(i) + i] = diagonal[i] + plan.offset;
}

inline Pack squared_norm(const Pack* f, Index n) {
  Pack total = 0.0;
  for (Index i = 0; i < n; ++i, f += i) {
    Pack below = 0.0;
    for (Index j = 0; j < i; ++j) below = madd(f[j], f[j], below);
    total += madd(f[i], f[i], below + below);
  }
  return total;
}

/// f = Q f transpose(Q). Row i meets H[2] to H[i] from one side, and the later ones from both.
inline void undo_reduction(Pack* f, const Pack* reflectors, const Tridiagonal<Pack>& t,
                           Arena arena) {
  for_each_band(0, t.size, [&](auto height, Index i) {
    Pack* rows[height];
    for (int r = 0; r < height; ++r) rows[r] = f + triangle(i + r);
    reflect_rows<height>(rows, reflectors, t.tau, 2, i);
    for (int r = 1; r < height; ++r) reflect_rows<1>({rows[r]}, reflectors, t.tau, i + 1, i + r);
  });
  Pack* scratch = arena.take<Pack>(t.size);
  for (Index m = 2; m < t.size; ++m)
    reflect_both_sides(f, m, reflectors + triangle(m), t.tau[m], scratch);
}

inline void apply(Function function, Rules rules, const Block* matrices, int count,
                  Spectrum* spectra, Arena arena) {
  const Index n = matrices[0].rows;
  Tridiagonal<Pack> t(n, arena);
  Pack* reflectors = arena.take<Pack>(triangle(n) + kLanes);
  reduce(matrices, count, reflectors, t, arena);
  const Plan<Pack> plan = plan_function(function, rules, t, spectra, count, arena);
  if (!plan.rule) return;
  // A norm needs no way back, so it reuses memory that is already in cache.
  Pack* f = function == Function::kLogNorm ? reflectors : arena.take<Pack>(triangle(n));
  sum_resolvents(f, t, plan, arena);
  Pack norm2 = squared_norm(f, n);
  for (int k = 0; k < count; ++k) spectra[k].log_norm2 = lane(norm2, k);
  if (function == Function::kLogNorm) return;
  undo_reduction(f, reflectors, t, arena);
  for (Index i = 0; i < n; ++i) scatter_row(matrices, count, i, f + triangle(i), i + 1);
  for (int k = 0; k < count; ++k) mirror(matrices[k]);
}

inline bool diagonalize(const Block* matrices, int count, Block values, Arena arena) {
  const Index n = matrices[0].rows;
  Tridiagonal<Pack> t(n, arena);
  Pack* reflectors = arena.take<Pack>(triangle(n) + kLanes);
  reduce(matrices, count, reflectors, t, arena);
  Pack* z = arena.take<Pack>(n * n);
  for (Index i = 0; i < n; ++i)
    for (Index j = 0; j < n; ++j) z[i * n + j] = i == j ? 1.0 : 0.0;
  const bool converged = diagonalize_tridiagonal(
      t, [&](Index i, Pack c, Pack s) { rotate_rows(z + i * n, z + (i + 1) * n, n, c, s); });
  for_each_band(0, n, [&](auto height, Index i) {
    Pack* rows[height];
    for (int r = 0; r < height; ++r) rows[r] = z + (i + r) * n;
    reflect_rows<height>(rows, reflectors, t.tau, 2, n - 1);
    for (int r = 0; r < height; ++r) scatter_row(matrices, count, i + r, rows[r], n);
  });
  for (int k = 0; k < count; ++k) {
    transpose(matrices[k]);
    for (Index i = 0; i < n; ++i) row(values, k)[i] = lane(t.diagonal[i], k) * lane(t.scale, k);
  }
  return converged;
}

}  // namespace geobci::simd::GEOBCI_ISA::across_lanes
