// What is done to a symmetric tridiagonal matrix, for T = double or a matrix in each lane.
#pragma once

#include "simd/pack.hpp"

namespace geobci::simd::GEOBCI_ISA {

/// The input divided by `scale` is Q * this * transpose(Q), with Q = H[n-1] ... H[2].
/// H[i] = I - tau[i] v v' acts on the first i coordinates.
template <class T>
struct Tridiagonal {
  Index size;
  T* diagonal;
  T* coupling;  // coupling[i] joins i - 1 and i; coupling[0] and coupling[size] are zero
  T* tau;
  T scale;

  Tridiagonal(Index n, Arena& arena)
      : size(n),
        diagonal(arena.take<T>(n)),
        coupling(arena.take<T>(n + 1)),
        tau(arena.take<T>(n + 1)),
        scale(1.0) {
    coupling[0] = coupling[n] = tau[0] = tau[n] = 0.0;
  }
};

/// The largest entry of a positive-definite matrix is on its diagonal. In any other, what then
/// overflows shows that it is not.
inline double scale_of(Block a, bool is_definite) {
  double peak = 0;
  for (Index i = 0; i < a.rows; ++i)
    for (Index j = is_definite ? i : 0; j <= i; ++j) peak = max(peak, abs(row(a, i)[j]));
  return largest(binade(peak));
}

template <class T>
struct Reflector {
  T coupling, last, tau;
};

/// Folds a row onto its last entry; `rest` is the sum of squares of the others. The reflector's
/// vector is that row with `last` in place of its last entry.
template <class T>
EIGEN_ALWAYS_INLINE Reflector<T> make_reflector(T rest, T last) {
  const auto needed = T(1e-200) < rest;
  const T norm = sqrt(rest + last * last);
  const T coupling = select(last < T(0.0), norm, -norm);
  const T half_norm2 = select(needed, norm * (norm + abs(last)), T(1.0));
  return {select(needed, coupling, last), last - coupling,
          select(needed, T(1.0) / half_norm2, T(0.0))};
}

template <class T>
struct Interval {
  T low, high;
};

/// Encloses the eigenvalues: Gershgorin's discs above, and below the exact infinity norm of the
/// inverse (Higham, 1986). `low` is zero where the matrix is not positive definite.
template <class T>
Interval<T> enclose_spectrum(const Tridiagonal<T>& t, Arena arena) {
  T* inverse_pivot = arena.take<T>(t.size);
  T* partial = arena.take<T>(t.size);
  T high = 0.0, definite = 1.0, inverse = 0.0, carried = 0.0;
  for (Index i = 0; i < t.size; ++i) {
    const T link = abs(t.coupling[i]);
    const T pivot = t.diagonal[i] - link * link * inverse;
    const auto positive = T(1e-100) < pivot;
    definite = select(positive, definite, T(0.0));
    carried = T(1.0) + link * inverse * carried;
    inverse = T(1.0) / select(positive, pivot, T(1.0));
    inverse_pivot[i] = inverse;
    partial[i] = carried;
    high = max(high, t.diagonal[i] + link + abs(t.coupling[i + 1]));
  }
  T solution = 0.0, norm = 0.0;
  for (Index i = t.size - 1; i >= 0; --i) {
    solution = (partial[i] + abs(t.coupling[i + 1]) * solution) * inverse_pivot[i];
    norm = max(norm, solution);
  }
  return {select(T(0.0) < definite, T(1.0) / norm, T(0.0)), high};
}

/// Turns neighbouring rows of the eigenvectors, from the bottom up. Several turns share a pass,
/// which spares the loads and stores of the rows between them.
class Rotations {
 public:
  Rotations(Pack* rows, Index stride, Index width) : rows_(rows), stride_(stride), width_(width) {}

  /// Of rows i and i + 1. Until `finish`, i falls by one from call to call.
  void add(Index i, Pack cosine, Pack sine) {
    top_ = i, cosines_[count_] = cosine, sines_[count_] = sine;
    if (++count_ == kTogether) finish();
  }

  void finish() {
    with_constant<kTogether>(count_, [&](auto count) {
      Pack c[count], s[count], *line[count + 1];
      for (int k = 0; k < count; ++k) c[k] = cosines_[k], s[k] = sines_[k];
      for (int k = 0; k <= count; ++k) line[k] = rows_ + (top_ + count - k) * stride_;
      for (Index j = 0, end = width_; j < end; ++j) {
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

 private:
  static constexpr int kTogether = 4;

  Pack* rows_;
  Index stride_, width_, top_ = 0;
  int count_ = 0;
  Pack cosines_[kTogether], sines_[kTogether];
};

/// Implicit QL with Wilkinson's shift. Each lane works on its own unreduced block and idles
/// outside it.
template <class T>
bool diagonalize_tridiagonal(Tridiagonal<T>& t, Rotations& rotations) {
  const Index n = t.size;
  T* d = t.diagonal;
  T* e = t.coupling + 1;
  Index first[kLanesOf<T>] = {}, last[kLanesOf<T>] = {};
  for (Index sweep = 0; sweep <= 40 * n; ++sweep) {
    T begin = 0.0, end = 0.0, g = 0.0;
    Index lowest = n, highest = 0;
    for (int k = 0; k < kLanesOf<T>; ++k) {
      const auto split = [&](Index i) {
        return abs(lane(e[i], k)) <=
               1.1e-16 * (abs(lane(d[i], k)) + abs(lane(d[i + 1], k))) + 1e-22;
      };
      Index &l = first[k], &m = last[k];
      while (l < n - 1 && split(l)) ++l;
      for (m = l; m < n - 1 && !split(m);) ++m;
      if (m == l) continue;
      const double gap = (lane(d[l + 1], k) - lane(d[l], k)) / (2 * lane(e[l], k));
      lane(g, k) = lane(d[m], k) - lane(d[l], k) +
                   lane(e[l], k) / (gap + std::copysign(sqrt(gap * gap + 1), gap));
      lane(begin, k) = double(l) - 0.5;
      lane(end, k) = double(m);
      if (l < lowest) lowest = l;
      if (m > highest) highest = m;
    }
    if (lowest == n) return true;

    T sine = 1.0, cosine = 1.0, p = 0.0;
    for (Index i = highest - 1; i >= lowest; --i) {
      const auto active = both(begin < T(double(i)), T(double(i)) < end);
      const T f = sine * e[i], b = cosine * e[i], radius2 = f * f + g * g;
      const auto turns = both(active, T(1e-290) < radius2);
      const T radius = sqrt(radius2), inverse = T(1.0) / select(turns, radius, T(1.0));
      const T s = select(turns, f * inverse, T(0.0)), c = select(turns, g * inverse, T(1.0));
      const T lower = d[i + 1] - p, r = (d[i] - lower) * s + T(2.0) * c * b;
      e[i + 1] = select(active, radius, e[i + 1]);
      d[i + 1] = select(active, lower + s * r, d[i + 1]);
      p = select(active, s * r, p);
      g = select(active, c * r - b, g);
      sine = select(active, s, sine);
      cosine = select(active, c, cosine);
      rotations.add(i, c, s);
    }
    rotations.finish();
    for (int k = 0; k < kLanesOf<T>; ++k) {
      if (first[k] == last[k]) continue;
      lane(d[first[k]], k) -= lane(p, k);
      lane(e[first[k]], k) = lane(g, k);
      lane(e[last[k]], k) = 0;
    }
  }
  return false;
}

}  // namespace geobci::simd::GEOBCI_ISA
