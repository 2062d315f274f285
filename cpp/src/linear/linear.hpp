// Linear scores, on vectors and directly on tangent matrices.
#pragma once

#include <numeric>

#include "geobci/classifier.hpp"
#include "geobci/geometry.hpp"
#include "geometry/tangent_vector.hpp"
#include "linalg/errors.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {

/// One recentered tangent matrix for each band.
using Tangents = std::vector<Padded>;
using Scores = Eigen::Map<Eigen::VectorXd>;

// Plain loops, because Eigen's rounding would depend on how the caller's memory is aligned.
inline void normalize(Scores shares) {
  shares /= std::accumulate(shares.begin(), shares.end(), 0.0);
}

inline void softmax(Scores scores) {
  const double highest = scores.maxCoeff();
  for (double& score : scores) score = std::exp(score - highest);
  normalize(scores);
}

inline void require_linear(const Linear& linear, Index features) {
  if (linear.bias.size() < 2) refuse("A classifier needs at least two classes.");
  require_shape(linear.bias, linear.bias.size(), 1, "bias");
  require_shape(linear.weights, linear.bias.size(), features, "weights");
}

/// Tangent vectors over several bands, kept as matrices so that a step never has to vectorise.
class TangentRows {
 public:
  TangentRows(const Matrix& rows, Index channels, Index bands)
      : bands_(bands), matrices_(rows.rows() * bands, Padded(channels)) {
    for (Index i = 0; i < rows.rows() * bands; ++i)
      from_vector(matrices_[i], rows.data() + i * tangent_size(channels));
  }

  Index rows() const { return Index(matrices_.size()) / bands_; }
  const Padded& operator()(Index row, Index band) const { return matrices_[row * bands_ + band]; }

  /// scores += rows * (the tangent vector of all bands)
  void add_products(Scores scores, const Tangents& tangents) const {
    for (Index row = 0; row < rows(); ++row)
      for (Index band = 0; band < bands_; ++band)
        scores[row] += inner((*this)(row, band), tangents[band]);
  }

 private:
  Index bands_;
  std::vector<Padded> matrices_;
};

}  // namespace geobci::detail
