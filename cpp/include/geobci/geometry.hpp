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
  Matrix start;                              // empty to start from the arithmetic mean
  Precision precision = Precision::kDouble;  // in single, the tolerance is at least 5e-5
};

struct Mean {
  Matrix matrix;
  double residual;  // the norm of the weighted mean of the tangent vectors at `matrix`
  int iterations;
  bool converged;  // to the tolerance, or as far as rounding allows for ill-conditioned input
};

/// The weighted Karcher mean.
Mean mean(const Stack& matrices, const MeanSettings& settings = {});

/// The same kernels in single precision. Matrices that are too ill-conditioned for it go through
/// double precision unasked, and a result that a float cannot hold is refused.
namespace single {

void eigh(const Stack& matrices, float* values, float* vectors);
void expm(const Stack& matrices, float* out);
void logm(const Stack& matrices, float* out);
void sqrtm(const Stack& matrices, float* out);
void invsqrtm(const Stack& matrices, float* out);
void powm(const Stack& matrices, double exponent, float* out);
void distance(const Stack& a, const Stack& b, float* out);
void pairwise_distance(const Stack& a, const Stack& b, float* out);
void pairwise_distance(const Stack& matrices, float* out);
void geodesic(const Stack& a, const Stack& b, const std::vector<double>& position, float* out);
void recenter(const Stack& matrices, const Stack& reference, float* out);
void tangent_space(const Stack& matrices, const Stack& reference, float* out);
void untangent_space(const float* vectors, Index count, const Stack& reference, float* out);

}  // namespace single
}  // namespace geobci
