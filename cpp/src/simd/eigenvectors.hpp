// The eigenvectors of a tridiagonal matrix, for T = Real or a matrix in each lane.
#pragma once

#include "simd/tridiagonal.hpp"

namespace geobci::simd::GEOBCI_ISA {

/// Turns neighbouring rows of what began as the identity, in sweeps from the bottom up. Several
/// turns share a pass, which spares the loads and stores of the rows between them.
class Rotations {
 public:
  /// A row is `width` packs, each of so many `columns`.
  Rotations(Pack* rows, Index stride, Index width, Index columns)
      : rows_(rows), stride_(stride), width_(width), columns_(columns) {}

  Index width() const { return width_; }

  /// Of rows i and i + 1. Within a sweep, i falls by one from call to call.
  void add(Index i, Pack cosine, Pack sine) {
    top_ = i, cosines_[count_] = cosine, sines_[count_] = sine;
    if (++count_ == kTogether) flush();
  }

  void end_sweep() { flush(), ++sweeps_; }

 private:
  static constexpr int kTogether = 4;

  void flush() {
    with_constant<kTogether>(count_, [&](auto count) {
      Pack c[count], s[count], *line[count + 1];
      for (int k = 0; k < count; ++k) c[k] = cosines_[k], s[k] = sines_[k];
      for (int k = 0; k <= count; ++k) line[k] = rows_ + (top_ + count - k) * stride_;
      // Each sweep fills one more diagonal below the main one.
      for (Index j = max(top_ - sweeps_, Index{0}) / columns_, end = width_; j < end; ++j) {
        Pack lower = line[0][j];
        for (int k = 0; k < count; ++k) {
          const Pack upper = line[k + 1][j];
          line[k][j] = s[k] * upper + c[k] * lower;
          lower = c[k] * upper - s[k] * lower;
        }
        line[count][j] = lower;
      }
    });
    count_ = 0;
  }

  Pack* rows_;
  Index stride_, width_, columns_, top_ = 0, sweeps_ = 0;
  int count_ = 0;
  Pack cosines_[kTogether], sines_[kTogether];
};

/// Implicit QL with Wilkinson's shift. Each lane works on its own unreduced block and idles
/// outside it. If the eigenvalues are `known`, each is the first shift that is tried in its place.
template <class T>
bool run_ql(Tridiagonal<T>& t, Rotations* rotations, T* known) {
  const Index n = t.size;
  T* d = t.diagonal;
  T* e = t.coupling + 1;
  Index first[kLanesOf<T>] = {}, last[kLanesOf<T>] = {};
  // A known shift is a few roundings off, and leaves as much. So does the reduction, at such sizes.
  const Real negligible = known ? real(1.8e-15, 1e-6) : real(1.1e-16, 6e-8);
  Index tried[kLanesOf<T>] = {};
  for (Index sweep = 0; sweep <= 40 * n; ++sweep) {
    T begin = 0.0, end = 0.0, g = 0.0;
    Index lowest = n, highest = 0;
    for (int k = 0; k < kLanesOf<T>; ++k) {
      const auto split = [&](Index i) {
        return abs(lane(e[i], k)) <=
               negligible * (abs(lane(d[i], k)) + abs(lane(d[i + 1], k))) + real(1e-22, 1e-11);
      };
      Index &l = first[k], &m = last[k];
      while (l < n - 1 && split(l)) ++l;
      for (m = l; m < n - 1 && !split(m);) ++m;
      if (m == l) continue;
      const Real gap = (lane(d[l + 1], k) - lane(d[l], k)) / (2 * lane(e[l], k));
      lane(g, k) = lane(d[m], k) - lane(d[l], k) +
                   lane(e[l], k) / (gap + std::copysign(sqrt(gap * gap + 1), gap));
      if (known && tried[k] <= l) lane(g, k) = lane(d[m], k) - lane(known[l], k), tried[k] = l + 1;
      lane(begin, k) = Real(l) - Real(0.5);
      lane(end, k) = Real(m);
      if (l < lowest) lowest = l;
      if (m > highest) highest = m;
    }
    if (lowest == n) return true;

    T sine = 1.0, cosine = 1.0, p = 0.0;
    for (Index i = highest - 1; i >= lowest; --i) {
      const auto active = both(begin < T(Real(i)), T(Real(i)) < end);
      const T f = sine * e[i], b = cosine * e[i], radius2 = f * f + g * g;
      const auto turns = both(active, T(real(1e-290, 1e-35)) < radius2);
      const T radius = sqrt(radius2), inverse = T(1.0) / select(turns, radius, T(1.0));
      const T s = select(turns, f * inverse, T(0.0)), c = select(turns, g * inverse, T(1.0));
      const T lower = d[i + 1] - p, r = (d[i] - lower) * s + T(2.0) * c * b;
      e[i + 1] = select(active, radius, e[i + 1]);
      d[i + 1] = select(active, lower + s * r, d[i + 1]);
      p = select(active, s * r, p);
      g = select(active, c * r - b, g);
      sine = select(active, s, sine);
      cosine = select(active, c, cosine);
      if (rotations) rotations->add(i, c, s);
    }
    if (rotations) rotations->end_sweep();
    for (int k = 0; k < kLanesOf<T>; ++k) {
      if (first[k] == last[k]) continue;
      lane(d[first[k]], k) -= lane(p, k);
      lane(e[first[k]], k) = lane(g, k);
      lane(e[last[k]], k) = 0;
    }
  }
  return false;
}

/// Where rows are long, a first run without them pays: it spares the second a third of its sweeps.
template <class T>
bool diagonalize_tridiagonal(Tridiagonal<T>& t, Rotations rotations, Arena arena) {
  if (rotations.width() < 48) return run_ql<T>(t, &rotations, nullptr);
  Tridiagonal<T> values(t.size, arena);
  for (Index i = 0; i < t.size; ++i)
    values.diagonal[i] = t.diagonal[i], values.coupling[i] = t.coupling[i];
  return run_ql<T>(values, nullptr, nullptr) && run_ql(t, &rotations, values.diagonal);
}

}  // namespace geobci::simd::GEOBCI_ISA
