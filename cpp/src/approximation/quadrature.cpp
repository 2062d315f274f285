#include "approximation/quadrature.hpp"

#include <Eigen/Core>
#include <cmath>

namespace geobci::detail {
namespace {

/// A measure's orthonormal polynomials: link[i+1] p[i+1] = (x - centre[i]) p[i] - link[i] p[i-1].
struct Recurrence {
  std::vector<double> centre, link;  // link[0] is the root of the measure's total

  /// By Lanczos' method.
  Recurrence(const std::vector<Node>& measure, int count) {
    Eigen::VectorXd x(measure.size()), next(x.size());
    for (Eigen::Index j = 0; j < x.size(); ++j)
      x[j] = measure[j].position, next[j] = std::sqrt(measure[j].weight);
    std::vector<Eigen::VectorXd> basis;
    for (int i = 0; i < count; ++i) {
      link.push_back(next.norm());
      next = x.cwiseProduct(basis.emplace_back(next / link[i]));
      centre.push_back(next.dot(basis[i]));
      for (int twice = 0; twice < 2; ++twice)
        for (const Eigen::VectorXd& earlier : basis) next -= next.dot(earlier) * earlier;
    }
  }

  /// Of the first polynomial that is not among these, by Sturm's sequence.
  int roots_below(double x) const {
    int count = 0;
    double pivot = HUGE_VAL;
    for (std::size_t i = 0; i < centre.size(); ++i)
      count += (pivot = centre[i] - x - link[i] * link[i] / pivot) < 0;
    return count;
  }

  double sum_of_squares(double x) const {
    double previous = 0, value = 1 / link[0], total = value * value;
    for (std::size_t i = 0; i + 1 < centre.size(); ++i) {
      const double next = ((x - centre[i]) * value - link[i] * previous) / link[i + 1];
      previous = value, value = next, total += next * next;
    }
    return total;
  }
};

}  // namespace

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

std::vector<Node> gauss_rule(const std::vector<Node>& measure, int count) {
  const Recurrence polynomials(measure, count);
  std::vector<Node> nodes;
  for (int i = 0; i < count; ++i) {
    double low = 0, high = 1;
    for (double middle = 0.5; low < middle && middle < high; middle = (low + high) / 2)
      (polynomials.roots_below(middle) > i ? high : low) = middle;
    nodes.push_back({low, 1 / polynomials.sum_of_squares(low)});
  }
  return nodes;
}

}  // namespace geobci::detail
