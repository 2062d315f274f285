// Covariance estimators. All remove each channel's mean.
#pragma once

#include "geobci/arrays.hpp"

namespace geobci {

enum class Estimator { kSample, kLedoitWolf, kOas, kSchaeferStrimmer };

struct CovarianceSettings {
  Estimator estimator = Estimator::kLedoitWolf;
  bool trace_normalize = false;
};

/// A view of contiguous epochs, each channels by times.
template <class Scalar>
struct EpochsOf {
  const Scalar* data;
  Index count, channels, times;
};
using Epochs = EpochsOf<double>;

/// Writes one channels-by-channels matrix an epoch.
void covariances(const Epochs& epochs, const CovarianceSettings& settings, double* out);

namespace single {

void covariances(const EpochsOf<float>& epochs, const CovarianceSettings& settings, float* out);

}  // namespace single
}  // namespace geobci
