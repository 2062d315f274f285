// Rational approximations of log, sqrt and 1/sqrt on an interval [1/q, q].
//
// Each function is an integral of 1 / (x + s) over s > 0. Substituting s = (1 - sn u) / (1 + sn u),
// with Jacobi's sn of modulus (q - 1) / (q + 1), moves every pole of the integrand to the edge of a
// strip, so that quadrature converges geometrically and needs only O(log q) nodes. A matrix
// function errs, in the spectral norm, by no more than its rule does on the spectrum.
#pragma once

#include "geobci/arrays.hpp"
#include "simd/kernels.hpp"

namespace geobci::detail {

/// The largest error of any rule: absolute for log, relative to the largest value for the roots.
template <class Real>
constexpr double kRuleError = sizeof(Real) == sizeof(double) ? 1e-13 : 2e-5;

/// Every function has a rule for this, which is past what the precision is of use for.
template <class Real>
constexpr double kWidestCondition = sizeof(Real) == sizeof(double) ? 1e18 : 1e5;

/// Built on first use.
template <class Real>
simd::RulesOf<Real> rules_for(simd::Function function);
/// Builds those that a decoder needs now, so that no later step has to.
void prepare_rules(Precision precision);

}  // namespace geobci::detail
