// A function of a tridiagonal matrix as a weighted sum of shifted inverses. Each inverse follows
// from one O(n) factorisation, so the whole costs O(poles * n^2) and needs no eigenvector.
#pragma once

#include "simd/tridiagonal.hpp"

namespace geobci::simd::GEOBCI_ISA {

inline bool gives_matrix(Function f) {
  return f == Function::kLog || f == Function::kSqrt || f == Function::kInverseSqrt;
}

/// f(input) = gain * (rule on the normalised matrix) + offset * I
template <class T>
struct Plan {
  const Rule* rule;  // null if there is nothing to compute
  T gain, offset;
};

/// Reports each lane's condition, centres its spectrum on 1, and picks one rule that covers all.
template <class T>
Plan<T> plan_function(Function f, Rules rules, Tridiagonal<T>& t, Spectrum* spectra, int count,
                      Arena arena) {
  Interval<T> spectrum = enclose_spectrum(t, arena);
  Plan<T> plan{nullptr, 0.0, 0.0};
  T shrink = 0.0;
  Real worst = 0;
  for (int k = 0; k < count; ++k) {
    const Real low = lane(spectrum.low, k), high = lane(spectrum.high, k);
    const bool covered = low > 0 && high <= low * rules.widest;
    spectra[k] = {covered ? high / low : kInfinity, kNaN};
    if (!covered || f == Function::kCondition) continue;
    worst = max(worst, high / low);
    const Real middle = sqrt(low * high), centre = middle * lane(t.scale, k);
    lane(shrink, k) = 1 / middle;
    if (f == Function::kSqrt || f == Function::kInverseSqrt) {
      lane(plan.gain, k) = f == Function::kSqrt ? sqrt(centre) : 1 / sqrt(centre);
      lane(plan.offset, k) = lane(plan.gain, k);
    } else {
      lane(plan.gain, k) = 1;
      lane(plan.offset, k) = std::log(centre);
    }
  }
  if (worst == 0) return plan;
  plan.rule = rules.rules;
  while (plan.rule->max_condition < worst && plan.rule < rules.rules + rules.count - 1) ++plan.rule;
  for (Index i = 0; i < t.size; ++i) {
    t.diagonal[i] *= shrink;
    t.coupling[i] *= shrink;
  }
  return plan;
}

struct Pole {
  Pack shift, weight;
};

/// Factors t + shift for `count` packs of poles. With G the weighted inverse, stored at
/// [i * count + pole]: G(i, i) = peak[i], and G(i, j) = ratio[i] * G(i - 1, j) below the diagonal.
/// diagonal[i] gains each pole's term of the rule.
template <class T>
EIGEN_ALWAYS_INLINE void factor_resolvents(const Tridiagonal<T>& t, const Pole* poles, int count,
                                           Pack* ratio, Pack* peak, Pack* diagonal) {
  const Index n = t.size;
  Pack carried[kMaxPoles / kLanes > kPoleBlock ? kMaxPoles / kLanes : kPoleBlock];
  Pack at_one[sizeof carried / sizeof(Pack)];
  for (int p = 0; p < count; ++p) carried[p] = 0.0;
  for (Index i = n - 1; i >= 0; --i) {
    const Pack entry = t.diagonal[i], link = t.coupling[i], below = t.coupling[i + 1];
    for (int p = 0; p < count; ++p) {
      const Pack inverse = Pack(1.0) / madd(below, carried[p], entry + poles[p].shift);
      peak[i * count + p] = inverse;
      ratio[i * count + p] = carried[p] = -link * inverse;
    }
  }
  for (int p = 0; p < count; ++p) at_one[p] = Pack(1.0) / (Pack(1.0) + poles[p].shift);
  for (Index i = 0; i < n; ++i) {
    Pack total = 0.0;
    for (int p = 0; p < count; ++p) {
      const Pack r = ratio[i * count + p];
      carried[p] = madd(r * r, carried[p], peak[i * count + p]);
      peak[i * count + p] = poles[p].weight * carried[p];
      total = madd(poles[p].weight, carried[p] - at_one[p], total);
    }
    diagonal[i] += total;
  }
}

EIGEN_ALWAYS_INLINE Pack sum_block(const Pack (&g)[kPoleBlock]) {
  return ((g[0] + g[1]) + (g[2] + g[3])) + ((g[4] + g[5]) + (g[6] + g[7]));
}

}  // namespace geobci::simd::GEOBCI_ISA
