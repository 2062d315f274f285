// Spectral kernels for one matrix, vectorised along its rows: the decoder's path, and the batch
// path once a matrix in each lane no longer fits the cache.
#pragma once

#include "simd/dense.hpp"
#include "simd/resolvents.hpp"

namespace geobci::simd::GEOBCI_ISA::along_rows {

inline Index workspace(Index n) {
  const Index padded = n + 2 * kMaxLanes;
  return padded * (padded + 2 * kMaxPoles + kLanes + 10);
}

inline Pack* packed_row(Block a, Index i) { return reinterpret_cast<Pack*>(row(a, i)); }

inline void fill_zero(Block a) {
  for (Index i = 0; i < a.rows; ++i)
    for (Index j = 0; j < packs(a.cols); ++j) packed_row(a, i)[j] = 0.0;
}

inline double copy_normalized(Block to, Block from) {
  Pack peak = 0.0;
  for (Index i = 0; i < from.rows; ++i) {
    Pack row_peak = 0.0;
    for (Index j = 0; j < packs(from.cols); ++j)
      row_peak = max(row_peak, abs(packed_row(from, i)[j]));
    peak = max(peak, row_peak);
  }
  const double scale = largest(binade(peak));
  const Pack shrink = 1 / scale;
  for (Index i = 0; i < from.rows; ++i)
    for (Index j = 0; j < packs(from.cols); ++j)
      packed_row(to, i)[j] = packed_row(from, i)[j] * shrink;
  return scale;
}

/// In one pass over the leading m rows: a += v q' + q v', then product = a * next.
inline void update_and_multiply(Block a, Index m, const double* v, const double* q,
                                const double* next, double* product) {
  for_each_panel<kRegisters == 32 ? 4 : 3>(packs(m), [&](auto width, Index j) {
    Pack own_v[width], own_q[width], total[width];
    for (int c = 0; c < width; ++c)
      own_v[c] = load(v + j + c * kLanes), own_q[c] = load(q + j + c * kLanes), total[c] = 0.0;
    double* line = a.data + j;
    for (Index r = 0; r < m; ++r, line += a.stride) {
      const Pack vr = v[r], qr = q[r], weight = next[r];
      for (int c = 0; c < width; ++c) {
        const Pack entry = madd(vr, own_q[c], madd(qr, own_v[c], load(line + c * kLanes)));
        store(line + c * kLanes, entry);
        total[c] = madd(weight, entry, total[c]);
      }
    }
    for (int c = 0; c < width; ++c) store(product + j + c * kLanes, total[c]);
  });
}

/// Returns the reflectors, one a row. Each one's update is put off until the next one's pass.
inline Block reduce(Block matrix, Tridiagonal<double>& t, Arena& arena) {
  const Index n = t.size, width = packs(n) * kLanes;
  const Block a{arena.take<double>(n * matrix.stride), n, n, matrix.stride};
  double* q = arena.take<double>(width);
  double* product = arena.take<double>(width);
  t.scale = copy_normalized(a, matrix);
  for (Index j = 0; j < width; j += kLanes) store(q + j, 0.0);
  const double* v = q;
  for (Index i = n - 1; i >= 1; --i) {
    double* next = row(a, i);
    const Pack vi = v[i], qi = q[i], last = double(i - 1);
    Pack rest = 0.0;
    for (Index j = 0; j <= i; j += kLanes) {
      const Pack entry = madd(vi, load(q + j), madd(qi, load(v + j), load(next + j)));
      store(next + j, entry);
      rest = madd(select(indices(j) < last, entry, 0.0), entry, rest);
    }
    const Reflector<double> h = make_reflector(sum(rest), next[i - 1]);
    t.diagonal[i] = next[i], t.coupling[i] = h.coupling, t.tau[i] = h.tau;
    for (Index j = (i - 1) / kLanes * kLanes; j <= i; j += kLanes) {
      const Pack tail = select(indices(j) == last, h.last, 0.0);
      store(next + j, select(indices(j) < last, load(next + j), tail));
    }
    update_and_multiply(a, i, v, q, next, product);
    v = next;
    Pack along = 0.0;
    for (Index j = 0; j < i; j += kLanes) along = madd(load(product + j), load(v + j), along);
    along = sum(along) * (h.tau * h.tau * 0.5);
    for (Index j = 0; j < i; j += kLanes)
      store(q + j, along * load(v + j) - h.tau * load(product + j));
  }
  t.diagonal[0] = a.data[0];
  return a;
}

/// z = Q z, a panel of columns at a time. One pass applies a reflector and prepares the next.
inline void multiply_by_q(Block z, Block reflectors, const double* tau) {
  const Index n = z.rows;
  for_each_panel<4>(packs(n), [&](auto width, Index j) {
    Pack along[width];
    for (Pack& x : along) x = 0.0;
    for (Index m = 1; m < n; ++m) {
      const double *v = row(reflectors, m), *next = row(reflectors, m + 1 < n ? m + 1 : m);
      Pack total[width];
      for (int c = 0; c < width; ++c) total[c] = next[m] * load(row(z, m) + j + c * kLanes);
      double* line = z.data + j;
      for (Index r = 0; r < m; ++r, line += z.stride) {
        const Pack vr = v[r], weight = next[r];
        for (int c = 0; c < width; ++c) {
          const Pack entry = madd(vr, along[c], load(line + c * kLanes));
          store(line + c * kLanes, entry);
          total[c] = madd(weight, entry, total[c]);
        }
      }
      for (int c = 0; c < width; ++c) along[c] = total[c] * -tau[m + 1];
    }
  });
}

inline void sum_resolvents(Block f, const Tridiagonal<double>& t, const Plan<double>& plan,
                           Arena arena) {
  const Index n = t.size;
  const int count = plan.rule->poles;
  double* ratio = arena.take<double>(n * count);
  double* peak = arena.take<double>(n * count);
  Pack* diagonal = arena.take<Pack>(n);
  Pole poles[kMaxPoles / kLanes];
  for (int p = 0; p < count; p += kLanes)
    poles[p / kLanes] = {load(plan.rule->shifts + p), plan.gain * load(plan.rule->weights + p)};
  for (Index i = 0; i < n; ++i) diagonal[i] = 0.0;
  factor_resolvents(t, poles, count / kLanes, reinterpret_cast<Pack*>(ratio),
                    reinterpret_cast<Pack*>(peak), diagonal);
  fill_zero(f);
  for (Index j = 0; j < n; j += kLanes) {
    for (int first = 0; first < count; first += kPoleBlock) {
      Pack g[kPoleBlock];
      for (Pack& x : g) x = 0.0;
      Index i = j;
      for (; i < n && i < j + kLanes; ++i) {  // each column starts where it meets the diagonal
        const Pack starts = select(indices(j) == double(i), 1.0, 0.0);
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
  mirror(f);
  for (Index i = 0; i < n; ++i) row(f, i)[i] = sum(diagonal[i]) + plan.offset;
}

inline void apply(Function function, Rules rules, Block matrix, Spectrum& spectrum, Arena arena) {
  Tridiagonal<double> t(matrix.rows, arena);
  const Block reflectors = reduce(matrix, t, arena);
  const Plan<double> plan = plan_function(function, rules, t, &spectrum, 1, arena);
  if (!plan.rule) return;
  sum_resolvents(matrix, t, plan, arena);
  spectrum.log_norm2 = inner(matrix, matrix);
  if (function == Function::kLogNorm) return;
  multiply_by_q(matrix, reflectors, t.tau);
  transpose(matrix);
  multiply_by_q(matrix, reflectors, t.tau);
  mirror(matrix);
}

inline bool diagonalize(Block matrix, double* values, Arena arena) {
  const Index n = matrix.rows;
  Tridiagonal<double> t(n, arena);
  const Block reflectors = reduce(matrix, t, arena);
  fill_zero(matrix);
  for (Index i = 0; i < n; ++i) row(matrix, i)[i] = 1;
  const bool converged = diagonalize_tridiagonal(t, [&](Index i, double c, double s) {
    rotate_rows(packed_row(matrix, i), packed_row(matrix, i + 1), packs(n), c, s);
  });
  transpose(matrix);
  multiply_by_q(matrix, reflectors, t.tau);
  for (Index i = 0; i < n; ++i) values[i] = t.diagonal[i] * t.scale;
  return converged;
}

}  // namespace geobci::simd::GEOBCI_ISA::along_rows
