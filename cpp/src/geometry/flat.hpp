// The Euclidean metric, which on logarithms is the log-Euclidean one. Stacks broadcast as in
// geobci/geometry.hpp. Matrices must be finite, but need not be positive definite.
#pragma once

#include "geobci/arrays.hpp"

namespace geobci::detail {

/// Refuses the first matrix that holds NaN or infinity.
void require_finite(const Stack& matrices);

void flat_distance(const Stack& a, const Stack& b, double* out);
/// Takes one position, or one an item.
void flat_geodesic(const Stack& a, const Stack& b, const std::vector<double>& position,
                   double* out);
/// The upper triangle of each matrix less the reference, times sqrt(2) off the diagonal.
void flat_tangent_space(const Stack& matrices, const Stack& reference, double* out);
void flat_untangent_space(const double* vectors, Index count, const Stack& reference, double* out);

}  // namespace geobci::detail
