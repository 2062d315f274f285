// The squared norm of a tridiagonal matrix's logarithm, from determinants alone:
//
//   log(x)^2 = 2 * integral over 0 < s < 1 of log((x + s) (x + 1/s) / (x (1 + s) (1 + 1/s))) / s.
//
// Summed over the eigenvalues, each factor becomes a determinant, which costs O(n).
#pragma once

#include "simd/resolvents.hpp"

namespace geobci::simd::GEOBCI_ISA {

/// Up to this condition, a run of pivots neither overflows nor vanishes.
constexpr Real kDeterminantCondition = real(1e11, 1e8);
constexpr Index kPivotRun = 16;
/// A float cannot hold the powers of a large shift, so each pivot is divided as it comes.
constexpr bool kDividesEarly = sizeof(Real) == sizeof(float);

/// The leading minors of (t + shift) / (1 + shift), for several shifts at once.
template <int kShifts>
class Minors {
 public:
  explicit Minors(const Real (&shifts)[kShifts]) {
    for (int p = 0; p < kShifts; ++p) {
      const Real scale = kDividesEarly ? 1 / (1 + shifts[p]) : 1;
      scales_[p] = scale, shifts_[p] = shifts[p] * scale, before_[p] = 0.0;
    }
  }

  /// The products of the pivots from `begin` up to `end`. Runs must follow each other.
  EIGEN_ALWAYS_INLINE void run(const Tridiagonal<Pack>& t, Index begin, Index end,
                               Pack (&product)[kShifts]) {
    for (Pack& x : product) x = 1.0;
    for (Index i = begin; i < end; ++i) {
      const Pack entry = t.diagonal[i], link2 = t.coupling[i] * t.coupling[i];
      for (int p = 0; p < kShifts; ++p) {
        const Pack pivot = kDividesEarly ? madd(entry, scales_[p], shifts_[p]) : entry + shifts_[p];
        const Pack next = pivot * product[p] - link2 * before_[p];
        before_[p] = kDividesEarly ? product[p] * (scales_[p] * scales_[p]) : product[p];
        product[p] = next;
      }
    }
    for (int p = 0; p < kShifts; ++p) {
      before_[p] = before_[p] / product[p];
      if (kDividesEarly) continue;
      Pack at_one = 1.0, power = shifts_[p] + 1.0;
      for (Index bits = end - begin; bits > 0; bits /= 2, power *= power)
        if (bits & 1) at_one *= power;
      product[p] = product[p] / at_one;
    }
  }

 private:
  Pack scales_[kShifts], shifts_[kShifts], before_[kShifts];
};

/// Its error is absolute, so it does not suit a matrix near the identity.
inline Pack log_norm2_by_determinants(const Tridiagonal<Pack>& t, const Plan<Pack>& plan,
                                      Arena arena) {
  const Index n = t.size, runs = (n + kPivotRun - 1) / kPivotRun;
  const auto end_of = [&](Index r) { return r + 1 < runs ? (r + 1) * kPivotRun : n; };
  Pack* inverse = arena.take<Pack>(runs);
  Pack trace = 0.0, total = 0.0;
  Minors<1> plain({0.0});
  for (Index r = 0; r < runs; ++r) {
    Pack product[1];
    plain.run(t, r * kPivotRun, end_of(r), product);
    inverse[r] = Pack(1.0) / product[0];
    trace += log(product[0]);
  }
  const Rule& rule = *plan.rule;
  for (int p = 0; p < rule.poles / 2; p += 2) {
    const Real *low = rule.shifts + p, *high = rule.shifts + rule.poles - 1 - p;
    Minors<4> shifted({low[0], high[0], low[1], high[-1]});
    for (Index r = 0; r < runs; ++r) {
      Pack product[4];
      shifted.run(t, r * kPivotRun, end_of(r), product);
      for (int k = 0; k < 2; ++k)
        total = madd(rule.norm_weights[p + k],
                     log(product[2 * k] * inverse[r] * product[2 * k + 1]), total);
    }
  }
  return total + plan.offset * (trace + trace + plan.offset * Real(n));
}

/// False if they would lack digits.
inline bool quick_norms(Function function, const Tridiagonal<Pack>& t, const Plan<Pack>& plan,
                        int count, Spectrum* spectra, Arena arena) {
  if (plan.rule->max_condition > kDeterminantCondition) return false;
  const Real least =
      (function == Function::kRoughLogNorm ? real(1e-4, 0.005) : real(0.02, 0.1)) * Real(t.size);
  Pack norm2 = log_norm2_by_determinants(t, plan, arena);
  for (int k = 0; k < count; ++k) {
    spectra[k].log_norm2 = lane(norm2, k);
    if (spectra[k].condition < kInfinity &&
        !(spectra[k].log_norm2 > least && spectra[k].log_norm2 < kInfinity))
      return false;
  }
  return true;
}

/// The factors (x + 1/s) / (1 + 1/s) of the formula. The others are the same of 1 / x.
inline void half_norms(Tridiagonal<Pack>& t, Rules rules, int count, Spectrum* spectra) {
  const Rule& rule = rules.rules[rules.count - 1];
  for (Index i = 0; i < t.size; ++i) t.diagonal[i] *= t.scale, t.coupling[i] *= t.scale;
  Pack total = 0.0;
  for (int p = 0; p < rule.poles / 2; p += 4) {
    const Real* high = rule.shifts + rule.poles - 1 - p;
    Minors<4> shifted({high[0], high[-1], high[-2], high[-3]});
    for (Index begin = 0; begin < t.size; begin += kPivotRun) {
      Pack product[4];
      shifted.run(t, begin, min(begin + kPivotRun, t.size), product);
      for (int k = 0; k < 4; ++k) total = madd(rule.norm_weights[p + k], log(product[k]), total);
    }
  }
  for (int k = 0; k < count; ++k) spectra[k] = {rule.max_condition, lane(total, k)};
}

}  // namespace geobci::simd::GEOBCI_ISA
