// Batch kernels on symmetric positive-definite matrices, under the affine-invariant metric.
//
// Results go to `out`: contiguous, one item for each matrix. Where a function takes two stacks,
// either may hold a single matrix, which then stands for every item.
#pragma once

#include "geobci/arrays.hpp"

namespace geobci {

/// Of any symmetric matrices: eigenvalues in rising order, eigenvectors in columns.
void eigh(const Stack& matrices, double* values, double* vectors);
/// Of any symmetric matrices.
void expm(const Stack& matrices, double* out);
void logm(const Stack& matrices, double* out);
void sqrtm(const Stack& matrices, double* out);
void invsqrtm(const Stack& matrices, double* out);
void powm(const Stack& matrices, double exponent, double* out);

void distance(const Stack& a, const Stack& b, double* out);
/// Fills a.count rows of b.count distances.
void pairwise_distance(const Stack& a, const Stack& b, double* out);
void pairwise_distance(const Stack& matrices, double* out);

/// The point at `position` on the way from a (0) to b (1). Takes one position, or one an item.
void geodesic(const Stack& a, const Stack& b, const std::vector<double>& position, double* out);

/// R^-1/2 C R^-1/2, with the symmetric root.
void recenter(const Stack& matrices, const Stack& reference, double* out);

constexpr Index tangent_size(Index channels) { return channels * (channels + 1) / 2; }

/// The upper triangle of log(R^-1/2 C R^-1/2) by rows, times sqrt(2) off the diagonal.
void tangent_space(const Stack& matrices, const Stack& reference, double* out);
/// The inverse, for `count` contiguous vectors.
void untangent_space(const double* vectors, Index count, const Stack& reference, double* out);

struct MeanSettings {
  std::vector<double> weights;  // empty for equal weights
  double tolerance = 1e-8;      // on the residual
  int max_iterations = 100;
  Matrix start;  // empty to start from the arithmetic mean
};

struct Mean {
  Matrix matrix;
  double residual;  // the norm of the weighted mean of the tangent vectors at `matrix`
  int iterations;
  bool converged;  // to the tolerance, or as far as rounding allows for ill-conditioned input
};

/// The weighted Karcher mean.
Mean mean(const Stack& matrices, const MeanSettings& settings = {});

}  // namespace geobci
