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
struct Epochs {
  const double* data;
  Index count, channels, times;
};

/// Writes one channels-by-channels matrix an epoch.
void covariances(const Epochs& epochs, const CovarianceSettings& settings, double* out);

}  // namespace geobci
