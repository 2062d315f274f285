#include "linalg/rational.hpp"

#include <cmath>
#include <vector>

namespace geobci::detail {
namespace {

using simd::Function;
using simd::Rule;

constexpr double kPi = 3.14159265358979323846;
constexpr double kWidestCondition = 1e18;  // past what double precision can tell from singular
constexpr double kDigits = 34;             // the error falls to exp(-kDigits), near rounding

double arithmetic_geometric_mean(double a, double b) {
  for (int i = 0; i < 12; ++i) {
    const double next = (a + b) / 2;
    b = std::sqrt(a * b);
    a = next;
  }
  return a;
}

/// The elliptic modulus for a condition number, with its two quarter periods.
struct Modulus {
  double complement, real_period, imaginary_period;

  explicit Modulus(double condition) {
    const double q = std::sqrt(condition);
    complement = 2 * std::sqrt(q) / (q + 1);
    real_period = kPi / 2 / arithmetic_geometric_mean(1, complement);
    imaginary_period = kPi / 2 / arithmetic_geometric_mean(1, (q - 1) / (q + 1));
  }
};

struct Jacobi {
  double sn, cn, dn;
  double one_plus_sn() const { return sn > 0 ? 1 + sn : cn * cn / (1 - sn); }
  double shift() const { return cn * cn / (one_plus_sn() * one_plus_sn()); }
};

/// At `fraction` of the quarter period, by Landen's descent. Nothing is subtracted, so cn and dn
/// keep their relative accuracy where they are tiny.
Jacobi jacobi(double fraction, double complement) {
  const double k = (1 - complement) / (1 + complement);
  if (k < 1e-15) return {std::sin(fraction * kPi / 2), std::cos(fraction * kPi / 2), 1};
  const auto [s, c, d] = jacobi(fraction, 2 * std::sqrt(complement) / (1 + complement));
  const double divisor = 1 + k * s * s;
  return {(1 + k) * s / divisor, c * d / divisor,
          (2 * complement / (1 + complement) + k * c * c) / divisor};
}

struct Node {
  double position, weight;
};

Node gauss_legendre(int i, int count) {
  double x = std::cos(kPi * (i + 0.75) / (count + 0.5)), slope = 0;
  for (int newton = 0; newton < 5; ++newton) {
    double value = x, previous = 1;
    for (int n = 2; n <= count; ++n) {
      const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
      previous = value;
      value = next;
    }
    slope = count * (previous - x * value) / ((1 - x) * (1 + x));
    x -= value / slope;
  }
  return {x, 2 / ((1 - x) * (1 + x) * slope * slope)};
}

/// How much each node lowers the logarithm of the error.
double convergence_rate(Function f, const Modulus& m) {
  const double strip = m.imaginary_period / m.real_period;
  return f == Function::kLog ? 2 * std::asinh(strip) : kPi * strip;
}

double widest_condition(Function f, int poles) {
  double low = 0, high = std::log(kWidestCondition) + 1;
  for (int i = 0; i < 14; ++i) {
    const double middle = (low + high) / 2;
    (poles * convergence_rate(f, Modulus(std::exp(middle))) >= kDigits ? low : high) = middle;
  }
  return std::exp(low);
}

/// Gauss-Legendre for the logarithm. The roots' integrand is periodic, so there the midpoint rule
/// is best, and gives Zolotarev's approximation.
Rule make_rule(Function f, int poles) {
  Rule rule{{}, {}, {}, widest_condition(f, poles), poles};
  const Modulus m(rule.max_condition);
  for (int i = 0; i < poles; ++i) {
    const Node node = f == Function::kLog ? gauss_legendre(i, poles)
                                          : Node{(2.0 * i + 1) / poles - 1, 2.0 / poles};
    const Jacobi at = jacobi(node.position, m.complement);
    const double weight = node.weight * m.real_period * at.dn / at.one_plus_sn();
    rule.shifts[i] = at.shift();
    rule.norm_weights[i] = 4 * node.weight * m.real_period * at.dn / at.cn;
    rule.weights[i] = f == Function::kLog    ? -weight * at.cn * (1 + at.shift())
                      : f == Function::kSqrt ? -weight * at.shift() * 2 / kPi
                                             : weight * 2 / kPi;
  }
  return rule;
}

template <Function kFunction>
simd::Rules table() {
  static const std::vector<Rule> rules = [] {
    std::vector<Rule> made;
    for (int poles = simd::kPoleBlock; poles <= simd::kMaxPoles; poles += simd::kPoleBlock) {
      made.push_back(make_rule(kFunction, poles));
      if (made.back().max_condition >= kWidestCondition) break;
    }
    return made;
  }();
  return {rules.data(), static_cast<int>(rules.size())};
}

}  // namespace

simd::Rules rules_for(Function function) {
  if (function == Function::kSqrt) return table<Function::kSqrt>();
  if (function == Function::kInverseSqrt) return table<Function::kInverseSqrt>();
  return table<Function::kLog>();
}

void prepare_rules() {
  for (const Function f : {Function::kLog, Function::kSqrt, Function::kInverseSqrt}) rules_for(f);
}

}  // namespace geobci::detail
