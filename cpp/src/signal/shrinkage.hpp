// From a scatter matrix to a covariance estimate.
#pragma once

#include "geobci/covariance.hpp"
#include "signal/channel_flags.hpp"

namespace geobci::detail {

/// Ledoit and Wolf's weight of the identity, from the sample covariance's squared norm and the
/// mean over samples of |x|^4, both in units where the mean variance is 1.
double ledoit_wolf_weight(double norm2, double fourth, Index features, Index samples);

constexpr double kUnknownMoment = 0;

template <class Real>
class ShrinkageOf {
 public:
  ShrinkageOf(Index channels, CovarianceSettings settings)
      : settings_(settings), scale_(1, channels) {}

  /// In place on the scatter of `samples` about `mean`. False if that is zero or not finite.
  /// Channels that are left out count for nothing, and their rows and columns become zero.
  /// `fourth` is the sum of |sample - mean|^4, if the caller has a quick way to it.
  bool apply(PaddedOf<Real>& scatter, simd::BlockOf<Real> samples, const Real* mean, double fourth,
             const ChannelFlags* left_out = nullptr);

  /// Whether `apply` can do without a look at the samples.
  bool content_with(double fourth) const;
  bool wants_fourth() const { return settings_.estimator == Estimator::kLedoitWolf; }

  bool normalizes() const { return settings_.trace_normalize; }

 private:
  void toward_diagonal(PaddedOf<Real>& relative, double variance, simd::BlockOf<Real> samples,
                       const Real* mean, const ChannelFlags* left_out);
  double fourth_moment(simd::BlockOf<Real> samples, const Real* mean, bool cross_only,
                       const ChannelFlags* left_out);

  CovarianceSettings settings_;
  PaddedOf<Real> scale_;
};

using Shrinkage = ShrinkageOf<double>;

}  // namespace geobci::detail
