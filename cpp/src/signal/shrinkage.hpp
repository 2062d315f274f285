// From a scatter matrix to a covariance estimate.
#pragma once

#include "geobci/covariance.hpp"
#include "linalg/padded.hpp"

namespace geobci::detail {

/// Ledoit and Wolf's weight of the identity, from the sample covariance's squared norm and the
/// mean over samples of |x|^4, both in units where the mean variance is 1.
double ledoit_wolf_weight(double norm2, double fourth, Index features, Index samples);

class Shrinkage {
 public:
  Shrinkage(Index channels, CovarianceSettings settings)
      : settings_(settings), scale_(1, channels) {}

  /// In place on the scatter of `samples` about `mean`. False if that is zero or not finite.
  bool apply(Padded& scatter, simd::Block samples, const double* mean);

 private:
  void toward_diagonal(Padded& relative, double variance, simd::Block samples, const double* mean);

  CovarianceSettings settings_;
  Padded scale_;
};

}  // namespace geobci::detail
