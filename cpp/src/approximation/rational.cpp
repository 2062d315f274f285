#include "approximation/rational.hpp"

#include <cmath>
#include <type_traits>
#include <vector>

#include "approximation/quadrature.hpp"

namespace geobci::detail {
namespace {

using simd::Function;
using Rule = simd::RuleOf<double>;

constexpr int kMostShortPoles = 24;  // past that, making the rule would itself lose digits
/// The error falls to exp(-kDigits), near rounding.
template <class Real>
constexpr double kDigits = std::is_same_v<Real, double> ? 34 : 14;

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

/// How much each node lowers the logarithm of the error.
double convergence_rate(Function f, const Modulus& m) {
  const double strip = m.imaginary_period / m.real_period;
  return f == Function::kLogNorm ? 2 * std::asinh(strip) : kPi * strip;
}

double widest_condition(Function f, int poles, double digits) {
  double low = 0, high = std::log(kWidestCondition<double>) + 1;
  for (int i = 0; i < 14; ++i) {
    const double middle = (low + high) / 2;
    (poles * convergence_rate(f, Modulus(std::exp(middle))) >= digits ? low : high) = middle;
  }
  return std::exp(low);
}

/// Gauss-Legendre for the logarithm. The roots' integrand is periodic, so there the midpoint rule
/// is best, and gives Zolotarev's approximation.
Rule make_rule(Function f, int poles, double digits) {
  Rule rule{{}, {}, {}, widest_condition(f, poles, digits), poles};
  const Modulus m(rule.max_condition);
  for (int i = 0; i < poles; ++i) {
    const Node node = f == Function::kLogNorm ? gauss_legendre(i, poles)
                                              : Node{(2.0 * i + 1) / poles - 1, 2.0 / poles};
    const Jacobi at = jacobi(node.position, m.complement);
    const double weight = node.weight * m.real_period * at.dn / at.one_plus_sn();
    rule.shifts[i] = at.shift();
    rule.norm_weights[i] = 4 * node.weight * m.real_period * at.dn / at.cn;
    rule.weights[i] = f == Function::kLogNorm ? -weight * at.cn * (1 + at.shift())
                      : f == Function::kSqrt  ? -weight * at.shift() * 2 / kPi
                                              : weight * 2 / kPi;
  }
  return rule;
}

/// The logarithm with no more poles than the roots take. With t = sn u and w = 1 - t^2, it is an
/// integral of 1 / (w + c), where c depends on x. Gauss's rule for the measure that is divided by
/// that at Zolotarev's points is exact at all of them, and nearly the best there is.
Rule make_short_log_rule(int poles, double digits) {
  Rule rule{{}, {}, {}, widest_condition(Function::kSqrt, poles, digits), poles};
  const Modulus m(rule.max_condition);
  std::vector<Jacobi> points;
  for (int i = 0; i < poles; ++i) points.push_back(jacobi((i + 0.5) / poles, m.complement));
  const auto divisor = [&](double w) {
    double product = 1;
    for (const Jacobi& at : points) product *= at.dn * at.dn * (1 - w) + w;
    return product;
  };
  std::vector<Node> measure;
  for (int i = 0; i < poles; ++i) {
    const Node node = gauss_legendre(i, 2 * poles);
    const Jacobi at = jacobi(node.position, m.complement);
    const double w = at.cn * at.cn;
    measure.push_back({w, node.weight * m.real_period * at.cn * at.dn / divisor(w)});
  }
  int i = 0;
  for (const auto [w, weight] : gauss_rule(measure, poles / 2)) {
    const double shift = w / std::pow(1 + std::sqrt(1 - w), 2);
    for (const double s : {shift, 1 / shift})
      rule.shifts[i] = s, rule.weights[i++] = -weight * divisor(w) * (1 + s) * (1 + s) / 2;
  }
  return rule;
}

template <class Real>
simd::RuleOf<Real> rounded(const Rule& rule) {
  simd::RuleOf<Real> copy{{}, {}, {}, rule.max_condition, rule.poles};
  for (int i = 0; i < rule.poles; ++i) {
    copy.shifts[i] = Real(rule.shifts[i]), copy.weights[i] = Real(rule.weights[i]);
    copy.norm_weights[i] = Real(rule.norm_weights[i]);
  }
  return copy;
}

/// The logarithm takes its short rules for as far as those reach.
template <class Real, Function kFunction>
simd::RulesOf<Real> table() {
  // Never freed, since a host's thread may still be in a kernel when the process ends.
  static const auto& rules = *new auto([] {
    std::vector<simd::RuleOf<Real>> made;
    const auto reach = [&] { return made.empty() ? 0 : made.back().max_condition; };
    const auto add_up_to = [&](int most_poles, auto make) {
      for (int poles = simd::kPoleBlock; poles <= most_poles && reach() < kWidestCondition<Real>;
           poles += simd::kPoleBlock)
        if (const Rule rule = make(poles); rule.max_condition > reach())
          made.push_back(rounded<Real>(rule));
    };
    constexpr bool kIsLog = kFunction == Function::kLog;
    if (kIsLog)
      add_up_to(kMostShortPoles,
                [](int poles) { return make_short_log_rule(poles, kDigits<Real>); });
    add_up_to(simd::kMaxPoles, [](int poles) {
      return make_rule(kIsLog ? Function::kLogNorm : kFunction, poles, kDigits<Real>);
    });
    return made;
  }());
  return {rules.data(), static_cast<int>(rules.size()), rules.back().max_condition};
}

}  // namespace

template <class Real>
simd::RulesOf<Real> rules_for(Function function) {
  if (function == Function::kSqrt) return table<Real, Function::kSqrt>();
  if (function == Function::kInverseSqrt) return table<Real, Function::kInverseSqrt>();
  if (function == Function::kLog) return table<Real, Function::kLog>();
  return table<Real, Function::kLogNorm>();
}

template simd::RulesOf<double> rules_for(Function);
template simd::RulesOf<float> rules_for(Function);

void prepare_rules(Precision precision) {
  for (const Function f :
       {Function::kLog, Function::kLogNorm, Function::kSqrt, Function::kInverseSqrt})
    rules_for<double>(f);
  if (precision == Precision::kSingle)
    rules_for<float>(Function::kLog), rules_for<float>(Function::kLogNorm);
}

}  // namespace geobci::detail
