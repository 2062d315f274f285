#include "geometry/joint_diagonalization.hpp"

#include <cmath>

#include "linalg/errors.hpp"
#include "linalg/functions.hpp"
#include "linalg/interruption.hpp"

namespace geobci::detail {
namespace {

/// Two rows, or two columns, each take on a multiple of the other.
struct Shear {
  double into_first, into_second;
  double gain;  // by about how much it lowers the criterion

  void apply(double* first, double* second, Index count, Index stride) const {
    for (Index k = 0; k < count * stride; k += stride) {
      const double a = first[k], b = second[k];
      first[k] = a + into_first * b, second[k] = b + into_second * a;
    }
  }
};

Shear best_shear(const double* c, const std::vector<double>& weights, Index n, Index i, Index j) {
  const double count = double(weights.size());
  double g_ij = 0, g_ji = 0, w_ij = 0, w_ji = 0;
  for (const double weight : weights) {
    const double ii = c[i * n + i], jj = c[j * n + j], ij = c[i * n + j];
    g_ij += ij / ii * weight, g_ji += ij / jj * weight;
    w_ij += jj / ii * weight, w_ji += ii / jj * weight;
    c += n * n;
  }
  // [w_ij 1; 1 w_ji] h = 2 g, through the sum and the difference that make it diagonal.
  const double w = std::sqrt(w_ij * w_ji), ratio = std::sqrt(w_ji / w_ij);
  const double sum = (ratio * g_ij + g_ji) / (w + 1),
               difference = (ratio * g_ij - g_ji) / std::max(w - 1, 1e-9);
  const double h_ij = sum + difference, h_ji = (sum - difference) / ratio;
  const double scale = 1 + std::sqrt(1 - h_ij * h_ji);
  return {-h_ij / scale, -h_ji / scale, count * (g_ij * h_ij + g_ji * h_ji) / 2};
}

}  // namespace

bool diagonalize_jointly(const Stack& matrices, const std::vector<double>& weights,
                         double tolerance, int most_sweeps, double* rows) {
  require_all_definite(matrices);
  if (Index(weights.size()) != matrices.count) refuse("Pass one weight for each matrix.");
  const Index n = matrices.size;
  std::vector<double> moved(matrices.data, matrices.data + matrices.count * n * n);
  for (Index k = 0; k < n * n; ++k) rows[k] = k % (n + 1) == 0;
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    double gain = 0;
    for (Index i = 1; i < n; ++i) {
      interruption_point();
      for (Index j = 0; j < i; ++j) {
        const Shear shear = best_shear(moved.data(), weights, n, i, j);
        gain += shear.gain;
        shear.apply(rows + i * n, rows + j * n, n, 1);
        for (double* c = moved.data(); c < moved.data() + moved.size(); c += n * n) {
          shear.apply(c + i * n, c + j * n, n, 1);
          shear.apply(c + i, c + j, n, n);
        }
      }
    }
    if (gain <= tolerance * double(n * (n - 1))) return true;
  }
  return false;
}

}  // namespace geobci::detail
