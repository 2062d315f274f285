// Spectral kernels for one matrix, vectorised along its rows: the decoder's path, and the batch
// path once a matrix in each lane no longer fits the cache.
#pragma once

#include "simd/dense.hpp"
#include "simd/determinants.hpp"
#include "simd/eigenvectors.hpp"
#include "simd/row_reflections.hpp"

namespace geobci::simd::GEOBCI_ISA::along_rows {

inline Index workspace(Index n) {
  const Index padded = n + 2 * kMaxLanes;
  return padded * (padded + 2 * kMaxPoles + 5 * kLanes + 10);
}

inline Pack* packed_row(Block a, Index i) { return reinterpret_cast<Pack*>(row(a, i)); }

inline void fill_zero(Block a) {
  for (Index i = 0; i < a.rows; ++i)
    for (Index j = 0; j < packs(a.cols); ++j) packed_row(a, i)[j] = 0.0;
}

/// Returns the reflectors, one a row.
inline Block reduce(Block matrix, bool is_definite, Tridiagonal<Real>& t, Arena& arena) {
  const Index n = t.size;
  const Block a{arena.take<Real>(packs(n) * kLanes * matrix.stride), n, n, matrix.stride};
  for (Index i = n; i % kLanes != 0; ++i)
    for (Index j = 0; j < packs(n); ++j) packed_row(a, i)[j] = 0.0;
  t.scale = scale_of(matrix, is_definite);
  const Pack shrink = 1 / t.scale;
  for (Index i = 0; i < n; ++i)
    for (Index j = 0, end = packs(i + 1); j < end; ++j)
      packed_row(a, i)[j] = packed_row(matrix, i)[j] * shrink;
  TwoSided::complete_squares(a);
  Arena scratch = arena;
  TwoSided sides(a, scratch);
  for (Index i = n - 1; i >= 1; --i) {
    Real* next = row(a, i);
    const Real *v = sides.v(), *q = sides.q();
    const Pack vi = v[i], qi = q[i], last = Real(i - 1);
    Pack rest = 0.0;
    for (Index j = 0; j <= i; j += kLanes) {
      const Pack entry = madd(vi, load(q + j), madd(qi, load(v + j), load(next + j)));
      store(next + j, entry);
      rest = madd(select(indices(j) < last, entry, 0.0), entry, rest);
    }
    const Reflector<Real> h = make_reflector(sum(rest), next[i - 1]);
    t.diagonal[i] = next[i], t.coupling[i] = h.coupling, t.tau[i] = h.tau;
    for (Index j = (i - 1) / kLanes * kLanes; j <= i; j += kLanes) {
      const Pack tail = select(indices(j) == last, h.last, 0.0);
      store(next + j, select(indices(j) < last, load(next + j), tail));
    }
    sides.reflect(i, next, h.tau);
  }
  t.diagonal[0] = a.data[0];
  return a;
}

/// f = Q f transpose(Q). Row i meets H[2] to H[i] from one side, and the later ones from both.
inline void undo_reduction(Block f, Block reflectors, const Real* tau, Arena arena) {
  const Index n = f.rows;
  multiply_by_q(f, Shape::kUpper, reflectors, tau);
  mirror(f, Shape::kUpper);
  TwoSided sides(f, arena);
  for (Index m = 2; m < n; ++m) sides.reflect(m, row(reflectors, m), tau[m]);
  sides.reflect(n - 1, sides.v(), 0);
  mirror(f, Shape::kLower);
}

inline void sum_resolvents(Block f, const Tridiagonal<Real>& t, const Plan<Real>& plan,
                           Arena arena) {
  const Index n = t.size;
  const int count = int(packs(plan.rule->poles)) * kLanes;  // spare poles have no weight
  Real* ratio = arena.take<Real>(n * count);
  Real* peak = arena.take<Real>(n * count);
  Pack* diagonal = arena.take<Pack>(n);
  Pole poles[kMaxPoles / kLanes];
  for (int p = 0; p < count; p += kLanes)
    poles[p / kLanes] = {load(plan.rule->shifts + p), plan.gain * load(plan.rule->weights + p)};
  for (Index i = 0; i < n; ++i) diagonal[i] = 0.0;
  factor_resolvents(t, poles, count / kLanes, reinterpret_cast<Pack*>(ratio),
                    reinterpret_cast<Pack*>(peak), diagonal);
  fill_zero(f);
  for (Index j = 0; j < n; j += kLanes) {
    for (int first = 0; first < plan.rule->poles; first += kPoleBlock) {
      Pack g[kPoleBlock];
      for (Pack& x : g) x = 0.0;
      Index i = j;
      for (; i < n && i < j + kLanes; ++i) {  // each column starts where it meets the diagonal
        const Pack starts = select(indices(j) == Real(i), 1.0, 0.0);
        for (int p = 0; p < kPoleBlock; ++p)
          g[p] = madd(g[p], ratio[i * count + first + p], starts * peak[i * count + first + p]);
        store(row(f, i) + j, load(row(f, i) + j) + sum_block(g));
      }
      for (; i < n; ++i) {
        for (int p = 0; p < kPoleBlock; ++p) g[p] *= ratio[i * count + first + p];
        store(row(f, i) + j, load(row(f, i) + j) + sum_block(g));
      }
    }
  }
  mirror(f, Shape::kLower);
  for (Index i = 0; i < n; ++i) row(f, i)[i] = sum(diagonal[i]) + plan.offset;
}

/// Determinants cost so little that one lane of work does not matter.
inline Tridiagonal<Pack> in_every_lane(const Tridiagonal<Real>& t, Arena& arena) {
  Tridiagonal<Pack> wide(t.size, arena);
  for (Index i = 0; i < t.size; ++i)
    wide.diagonal[i] = t.diagonal[i], wide.coupling[i] = t.coupling[i];
  wide.scale = t.scale;
  return wide;
}

inline void apply(Function function, Rules rules, Block matrix, Spectrum& spectrum, Arena arena) {
  Tridiagonal<Real> t(matrix.rows, arena);
  const Block reflectors = reduce(matrix, true, t, arena);
  if (function == Function::kHalfLogNorm) {
    Tridiagonal<Pack> wide = in_every_lane(t, arena);
    return half_norms(wide, rules, 1, &spectrum);
  }
  const Plan<Real> plan = plan_function(function, rules, t, &spectrum, 1, arena);
  if (!plan.rule) return;
  if (!gives_matrix(function)) {
    const Tridiagonal<Pack> wide = in_every_lane(t, arena);
    if (quick_norms(function, wide, {plan.rule, plan.gain, plan.offset}, 1, &spectrum, arena))
      return;
  }
  sum_resolvents(matrix, t, plan, arena);
  spectrum.log_norm2 = inner(matrix, matrix);
  if (gives_matrix(function)) undo_reduction(matrix, reflectors, t.tau, arena);
}

inline bool diagonalize(Block matrix, Real* values, Arena arena) {
  const Index n = matrix.rows;
  Tridiagonal<Real> t(n, arena);
  const Block reflectors = reduce(matrix, false, t, arena);
  fill_zero(matrix);
  for (Index i = 0; i < n; ++i) row(matrix, i)[i] = 1;
  Rotations rotations(packed_row(matrix, 0), packs(matrix.stride), packs(n), kLanes);
  const bool converged = diagonalize_tridiagonal(t, rotations, arena);
  transpose(matrix);
  multiply_by_q(matrix, Shape::kFull, reflectors, t.tau);
  for (Index i = 0; i < n; ++i) values[i] = t.diagonal[i] * t.scale;
  return converged;
}

}  // namespace geobci::simd::GEOBCI_ISA::along_rows
