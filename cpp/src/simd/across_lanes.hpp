// Spectral kernels with one matrix in each SIMD lane. Householder's reduction is bound by latency
// on one small matrix, and vectorises perfectly across several.
#pragma once

#include "simd/dense.hpp"
#include "simd/determinants.hpp"

namespace geobci::simd::GEOBCI_ISA::across_lanes {

/// Where row i of a packed lower triangle starts.
inline Index triangle(Index i) { return i * (i + 1) / 2; }

inline Index workspace(Index n) {
  return (triangle(n) + n * n + (2 * kPoleBlock + 10) * (n + kMaxLanes) + 4 * kMaxLanes) * kLanes;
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

/// Calls body(height, first_row) over the rows, kMost at once where it can.
template <int kMost, class Body>
EIGEN_ALWAYS_INLINE void for_each_band(Index begin, Index end, Body body) {
  const Index odd = (end - begin) % kMost;
  if (odd & 1) body(std::integral_constant<int, 1>{}, begin);
  if (odd & 2) body(std::integral_constant<int, 2>{}, begin + (odd & 1));
  for (Index i = begin + odd; i < end; i += kMost) body(std::integral_constant<int, kMost>{}, i);
}

/// In two sums, so that each need not wait for the last.
inline Pack dot(const Pack* a, const Pack* b, Index count) {
  Pack even = 0.0, odd = count & 1 ? a[count - 1] * b[count - 1] : Pack(0.0);
  for (Index j = 1; j < count; j += 2)
    even = madd(a[j - 1], b[j - 1], even), odd = madd(a[j], b[j], odd);
  return even + odd;
}

/// In one pass over the leading m rows of a packed triangle: a += v q' + q v', and then
/// product = a * next.
inline void update_and_multiply(Pack* a, Index m, const Pack* v, const Pack* q, const Pack* next,
                                Pack* product) {
  for_each_band<kRegisters / 8>(0, m, [&](auto height, Index i) {
    Pack* rows[height];
    Pack own_v[height], own_q[height], own_next[height], total[height];
    for (int r = 0; r < height; ++r) {
      rows[r] = a + triangle(i + r);
      own_v[r] = v[i + r], own_q[r] = q[i + r], own_next[r] = next[i + r], total[r] = 0.0;
    }
    for (Index j = 0; j < i; ++j) {
      const Pack vj = v[j], qj = q[j], next_j = next[j];
      Pack column = product[j];
      for (int r = 0; r < height; ++r) {
        const Pack entry = madd(own_v[r], qj, madd(own_q[r], vj, rows[r][j]));
        rows[r][j] = entry;
        total[r] = madd(entry, next_j, total[r]);
        column = madd(entry, own_next[r], column);
      }
      product[j] = column;
    }
    for (int r = 0; r < height; ++r) {
      for (int c = 0; c < height; ++c) {
        if (c > r) continue;
        const Pack entry = madd(own_v[r], own_q[c], madd(own_q[r], own_v[c], rows[r][i + c]));
        rows[r][i + c] = entry;
        total[r] = madd(entry, own_next[c], total[r]);
        if (c < r) total[c] = madd(entry, own_next[r], total[c]);
      }
    }
    for (int r = 0; r < height; ++r) product[i + r] = total[r];
  });
}

/// From product = a * v, the q with H a H = a + v q' + q v'.
inline void complete_update(Pack* q, Index m, const Pack* v, Pack tau, const Pack* product) {
  Pack along = dot(product, v, m) * (tau * tau * 0.5);
  for (Index j = 0; j < m; ++j) q[j] = along * v[j] - tau * product[j];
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

/// Leaves the reflectors in the rows of the triangle `a`, each ending in a zero. Each one's update
/// is put off until the next one's pass.
inline void reduce(const Block* matrices, int count, Pack* a, Tridiagonal<Pack>& t, Arena arena) {
  const Index n = t.size;
  Pack* q = arena.take<Pack>(n);
  Pack* product = arena.take<Pack>(n);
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
  for (Index j = 0; j < n; ++j) q[j] = 0.0;
  const Pack* v = q;
  for (Index i = n - 1; i >= 1; --i) {
    Pack* next = a + triangle(i);
    const Pack vi = v[i], qi = q[i];
    for (Index j = 0; j <= i; ++j) next[j] = madd(vi, q[j], madd(qi, v[j], next[j]));
    const Reflector<Pack> h = make_reflector(dot(next, next, i - 1), next[i - 1]);
    t.diagonal[i] = next[i], t.coupling[i] = h.coupling, t.tau[i] = h.tau;
    next[i - 1] = h.last, next[i] = 0.0;
    update_and_multiply(a, i, v, q, next, product);
    v = next;
    complete_update(q, i, v, h.tau, product);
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
  for_each_band<4>(0, t.size, [&](auto height, Index i) {
    Pack* rows[height];
    for (int r = 0; r < height; ++r) rows[r] = f + triangle(i + r);
    reflect_rows<height>(rows, reflectors, t.tau, 2, i);
    for (int r = 1; r < height; ++r) reflect_rows<1>({rows[r]}, reflectors, t.tau, i + 1, i + r);
  });
  const Index n = t.size;
  Pack* q = arena.take<Pack>(n);
  Pack* product = arena.take<Pack>(n);
  for (Index j = 0; j < n; ++j) q[j] = 0.0;
  const Pack* v = q;
  for (Index m = 2; m < n; ++m) {
    const Pack* next = reflectors + triangle(m);
    update_and_multiply(f, m, v, q, next, product);
    v = next;
    complete_update(q, m, v, t.tau[m], product);
  }
  update_and_multiply(f, n - 1, v, q, v, product);
}

/// False if they would lack digits.
inline bool quick_norms(const Tridiagonal<Pack>& t, const Plan<Pack>& plan, int count,
                        Spectrum* spectra, Arena arena) {
  if (plan.rule->max_condition > kDeterminantCondition) return false;
  Pack norm2 = log_norm2_by_determinants(t, plan, arena);
  for (int k = 0; k < count; ++k) {
    spectra[k].log_norm2 = lane(norm2, k);
    if (!(spectra[k].log_norm2 > 0.02 * double(t.size))) return false;
  }
  return true;
}

inline void apply(Function function, Rules rules, const Block* matrices, int count,
                  Spectrum* spectra, Arena arena) {
  const Index n = matrices[0].rows;
  Tridiagonal<Pack> t(n, arena);
  Pack* reflectors = arena.take<Pack>(triangle(n) + kLanes);
  reduce(matrices, count, reflectors, t, arena);
  const Plan<Pack> plan = plan_function(function, rules, t, spectra, count, arena);
  if (!plan.rule) return;
  if (function == Function::kLogNorm && quick_norms(t, plan, count, spectra, arena)) return;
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
  for_each_band<4>(0, n, [&](auto height, Index i) {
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
