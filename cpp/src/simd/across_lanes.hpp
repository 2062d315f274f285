// Spectral kernels with one matrix in each SIMD lane. Householder's reduction is bound by latency
// on one small matrix, and vectorises perfectly across several.
#pragma once

#include "simd/dense.hpp"
#include "simd/determinants.hpp"
#include "simd/eigenvectors.hpp"
#include "simd/lane_reflections.hpp"

namespace geobci::simd::GEOBCI_ISA::across_lanes {

inline Index workspace(Index n, bool for_eigenvectors) {
  const Index padded = n + kMaxLanes;
  return (Symmetric::extent(n) + Reflectors::extent(n) +
          padded * ((for_eigenvectors ? padded : 2 * kPoleBlock) + 12)) *
         kLanes;
}

/// Fills `a` from the matrices' lower triangles, and returns what it is divided by.
inline Pack gather(Symmetric a, const Block* matrices, int count, bool are_definite) {
  Pack scale;
  for (int k = 0; k < kLanes; ++k)
    lane(scale, k) = k < count ? scale_of(matrices[k], are_definite) : lane(scale, 0);
  const Pack shrink = Pack(1.0) / scale;
  for (Index i = 0; i < matrices[0].rows; ++i) gather_row(a.row(i), matrices, count, i, shrink);
  return scale;
}

/// Uses up `a`. The reflectors are kept unless their data is null.
inline void reduce(Symmetric a, Tridiagonal<Pack>& t, Reflectors reflectors, Arena arena) {
  const Index n = t.size;
  if (reflectors.data) {  // H[0], and for an odd size H[n], fill up a pair
    for (Index j = 0; j < 2; ++j) reflectors.row(0)[2 * j] = 0.0;
    for (Index j = 0; n % 2 && j <= n; ++j) reflectors.row(n)[2 * j] = 0.0;
  }
  TwoSided sides(a, n, arena);
  for (Index i = n - 1; i >= 1; --i) {
    const Pack* line = a.row(i);
    const Pack vi = sides.v(i), qi = sides.q(i);
    const auto updated = [&](Index j) {
      return madd(vi, sides.q(j), madd(qi, sides.v(j), line[j * kBand]));
    };
    Pack rest = 0.0;
    for (Index j = 0; j < i - 1; ++j) {
      const Pack entry = updated(j);
      sides.set(j, entry);
      rest = madd(entry, entry, rest);
    }
    const Reflector<Pack> h = make_reflector(rest, updated(i - 1));
    t.diagonal[i] = updated(i), t.coupling[i] = h.coupling, t.tau[i] = h.tau;
    sides.set(i - 1, h.last);
    sides.reflect(i, h.tau);
    if (!reflectors.data) continue;
    Pack* kept = reflectors.row(i);
    for (Index j = 0; j < i; ++j) kept[2 * j] = sides.v(j);
    kept[2 * i] = kept[2 * (i | 1)] = 0.0;
  }
  t.diagonal[0] = a.data[0];
}

/// Adds one block of poles below the diagonal, a column at a time.
inline void add_resolvents(Pack* const* rows, Index n, const Pack* ratio, const Pack* peak) {
  for (Index j = 0; j < n - 1; ++j) {
    Pack g[kPoleBlock];
    for (int p = 0; p < kPoleBlock; ++p) g[p] = peak[j * kPoleBlock + p];
    for (Index i = j + 1; i < n; ++i) {
      for (int p = 0; p < kPoleBlock; ++p) g[p] *= ratio[i * kPoleBlock + p];
      rows[i][j * kBand] += sum_block(g);
    }
  }
}

/// Returns the squared norm of f.
inline Pack sum_resolvents(Symmetric f, const Tridiagonal<Pack>& t, const Plan<Pack>& plan,
                           Arena arena) {
  const Index n = t.size, extent = Symmetric::extent(n);
  Pack* ratio = arena.take<Pack>(n * kPoleBlock);
  Pack* peak = arena.take<Pack>(n * kPoleBlock);
  Pack* diagonal = arena.take<Pack>(n);
  Pack** rows = arena.take<Pack*>(n);
  for (Index j = 0; j < extent; ++j) f.data[j] = 0.0;
  for (Index i = 0; i < n; ++i) diagonal[i] = 0.0, rows[i] = f.row(i);
  for (int first = 0; first < plan.rule->poles; first += kPoleBlock) {
    Pole poles[kPoleBlock];
    for (int p = 0; p < kPoleBlock; ++p)
      poles[p] = {plan.rule->shifts[first + p], plan.gain * plan.rule->weights[first + p]};
    factor_resolvents(t, poles, kPoleBlock, ratio, peak, diagonal);
    add_resolvents(rows, n, ratio, peak);
  }
  Pack below[kBand], norm2 = 0.0;
  for (Pack& x : below) x = 0.0;
  for (Index j = 0; j < extent; j += kBand)
    for (int r = 0; r < kBand; ++r) below[r] = madd(f.data[j + r], f.data[j + r], below[r]);
  for (const Pack x : below) norm2 += x + x;
  for (Index i = 0; i < n; ++i) {
    const Pack entry = rows[i][i * kBand] = diagonal[i] + plan.offset;
    norm2 = madd(entry, entry, norm2);
  }
  return norm2;
}

/// f = Q f transpose(Q). Row i meets H[2] to H[i] from one side, and the later ones from both.
inline void undo_reduction(Symmetric f, Reflectors reflectors, const Tridiagonal<Pack>& t,
                           Arena arena) {
  const Index n = t.size;
  const OneSided one_side(reflectors, t.tau, n, arena);
  for (Index top = 0; top < n; top += kBand) {
    Index last[kBand];
    for (int r = 0; r < kBand; ++r) last[r] = min(top + r, n - 1);
    one_side.reflect<kBand>(f.band(top), 1, last);
  }
  TwoSided sides(f, n, arena);
  for (Index m = 2; m < n; ++m) {
    const Pack* v = reflectors.row(m);
    for (Index j = 0; j < m; ++j) sides.set(j, v[2 * j]);
    sides.reflect(m, t.tau[m]);
  }
  for (Index j = 0; j < n - 1; ++j) sides.set(j, 0.0);
  sides.reflect(n - 1, 0.0);
}

inline void apply(Function function, Rules rules, const Block* matrices, int count,
                  Spectrum* spectra, Arena arena) {
  const Index n = matrices[0].rows;
  Tridiagonal<Pack> t(n, arena);
  const Symmetric a{arena.take<Pack>(Symmetric::extent(n))};
  const Reflectors reflectors{gives_matrix(function) ? arena.take<Pack>(Reflectors::extent(n))
                                                     : nullptr};
  t.scale = gather(a, matrices, count, true);
  reduce(a, t, reflectors, arena);
  if (function == Function::kHalfLogNorm) return half_norms(t, rules, count, spectra);
  const Plan<Pack> plan = plan_function(function, rules, t, spectra, count, arena);
  if (!plan.rule) return;
  if (!gives_matrix(function) && quick_norms(function, t, plan, count, spectra, arena)) return;
  Pack norm2 = sum_resolvents(a, t, plan, arena);
  for (int k = 0; k < count; ++k) spectra[k].log_norm2 = lane(norm2, k);
  if (!gives_matrix(function)) return;
  undo_reduction(a, reflectors, t, arena);
  for (Index i = 0; i < n; ++i) scatter_row<kBand>(matrices, count, i, a.row(i), i + 1);
  for (int k = 0; k < count; ++k) mirror(matrices[k], Shape::kLower);
}

inline bool diagonalize(const Block* matrices, int count, Block values, Arena arena) {
  const Index n = matrices[0].rows;
  Tridiagonal<Pack> t(n, arena);
  const Reflectors reflectors{arena.take<Pack>(Reflectors::extent(n))};
  const Symmetric a{arena.take<Pack>(Symmetric::extent(n))};
  t.scale = gather(a, matrices, count, false);
  reduce(a, t, reflectors, arena);
  Pack* z = arena.take<Pack>((n + kBand) * n);
  for (Index i = 0; i < n + kBand; ++i)
    for (Index j = 0; j < n; ++j) z[i * n + j] = i == j ? 1.0 : 0.0;
  const bool converged = diagonalize_tridiagonal(t, {z, n, n, 1}, arena);
  const OneSided one_side(reflectors, t.tau, n, arena);
  Index last[kBand];
  for (Index& each : last) each = n - 1;
  for (Index top = 0; top < n; top += kBand) one_side.reflect<1>(z + top * n, n, last);
  for (Index i = 0; i < n; ++i) scatter_row<1>(matrices, count, i, z + i * n, n);
  for (int k = 0; k < count; ++k) {
    transpose(matrices[k]);
    for (Index i = 0; i < n; ++i) row(values, k)[i] = lane(t.diagonal[i], k) * lane(t.scale, k);
  }
  return converged;
}

}  // namespace geobci::simd::GEOBCI_ISA::across_lanes
