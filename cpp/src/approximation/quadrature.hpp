// Gaussian quadrature, from which the rational rules are made.
#pragma once

#include <vector>

namespace geobci::detail {

constexpr double kPi = 3.14159265358979323846;

struct Node {
  double position, weight;
};

/// Node i of `count` on [-1, 1], from the right.
Node gauss_legendre(int i, int count);

/// The rule that is exact up to degree 2 count - 1 for a measure of more nodes than that, in [0,
/// 1].
std::vector<Node> gauss_rule(const std::vector<Node>& measure, int count);

}  // namespace geobci::detail
