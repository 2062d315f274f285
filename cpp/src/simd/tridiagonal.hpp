// What is done to a symmetric tridiagonal matrix, for T = Real or a matrix in each lane.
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
inline Real scale_of(Block a, bool is_definite) {
  Real peak = 0;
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
  const auto needed = T(real(1e-200, 1e-30)) < rest;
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
    const auto positive = T(real(1e-100, 1e-15)) < pivot;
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

}  // namespace geobci::simd::GEOBCI_ISA
