#include "signal/shrinkage.hpp"

#include <limits>
#include <utility>

#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

bool is_moderate(double fourth_power) { return fourth_power > 1e-200 && fourth_power < 1e200; }

double clamped_ratio(double numerator, double denominator) {
  return denominator > 0 ? std::clamp(numerator / denominator, 0.0, 1.0) : 0;
}

/// Chen et al. (2010), in scikit-learn's form.
double oas_weight(double norm2, double features, double samples) {
  return clamped_ratio(norm2 + features * features, (samples + 1) * (norm2 - features));
}

}  // namespace

double ledoit_wolf_weight(double norm2, double fourth, Index features, Index samples) {
  return clamped_ratio((fourth - norm2) / double(samples), norm2 - double(features));
}

template <class Real>
bool ShrinkageOf<Real>::content_with(double fourth) const {
  return wants_fourth() ? is_moderate(fourth) : settings_.estimator != Estimator::kSchaeferStrimmer;
}

template <class Real>
bool ShrinkageOf<Real>::apply(PaddedOf<Real>& scatter, simd::BlockOf<Real> samples,
                              const Real* mean, double fourth, const ChannelFlags* left_out) {
  const auto clear_left_out = [&] {
    for (Index c = 0; left_out && c < left_out->size(); ++c)
      if ((*left_out)[c]) clear_channel(scatter, c);
  };
  clear_left_out();
  const Index n = scatter.rows() - (left_out ? left_out->count() : 0);
  const double count = double(samples.rows), variance = scatter.view().trace() / double(n) / count;
  if (!std::isnormal(variance)) return false;
  // In units of the mean variance, fourth powers neither overflow nor vanish at any scale.
  double to_relative = 1 / (count * variance), weight = 0;
  if (!is_moderate(variance * variance) || settings_.estimator == Estimator::kSchaeferStrimmer)
    combine(scatter, {std::exchange(to_relative, 1.0)}, {scatter});
  const auto norm2 = [&] { return inner(scatter, scatter) * to_relative * to_relative; };
  if (settings_.estimator == Estimator::kLedoitWolf) {
    scale_.view().setConstant(Real(1 / std::sqrt(variance)));
    fourth = is_moderate(fourth) ? fourth / variance / variance
                                 : fourth_moment(samples, mean, false, left_out);
    weight = ledoit_wolf_weight(norm2(), fourth / count, n, samples.rows);
  } else if (settings_.estimator == Estimator::kOas) {
    weight = oas_weight(norm2(), double(n), count);
  } else if (settings_.estimator == Estimator::kSchaeferStrimmer) {
    toward_diagonal(scatter, variance, samples, mean, left_out);
  }
  const double unit =
      settings_.trace_normalize ? 1 / (scatter.view().trace() * to_relative) : variance;
  combine(scatter, {(1 - weight) * unit * to_relative}, {scatter});
  scatter.view().diagonal().array() += Real(weight * unit);
  clear_left_out();
  return true;
}

template <class Real>
double ShrinkageOf<Real>::fourth_moment(simd::BlockOf<Real> samples, const Real* mean,
                                        bool cross_only, const ChannelFlags* left_out) {
  for (Index c = 0; left_out && c < left_out->size(); ++c)
    if ((*left_out)[c]) scale_.row(0)[c] = 0;
  return kernels<Real>().fourth_moment(samples, mean, scale_.row(0), cross_only);
}

// Schaefer and Strimmer (2005), target D: correlations shrink, and the unbiased variances stay.
template <class Real>
void ShrinkageOf<Real>::toward_diagonal(PaddedOf<Real>& relative, double variance,
                                        simd::BlockOf<Real> samples, const Real* mean,
                                        const ChannelFlags* left_out) {
  const Index n = relative.rows();
  const double count = double(samples.rows);
  Real* scale = scale_.row(0);
  double correlation2 = 0;
  for (Index i = 0; i < n; ++i) {
    const Real* line = relative.row(i);
    scale[i] = line[i] > std::numeric_limits<Real>::min() ? 1 / std::sqrt(line[i]) : 0;
    for (Index j = 0; j < i; ++j) correlation2 += 2 * std::pow(line[j] * scale[i] * scale[j], 2);
  }
  scale_.view() /= Real(std::sqrt(variance));
  const double fourth = fourth_moment(samples, mean, true, left_out) / count;
  const double weight = clamped_ratio((fourth - correlation2) / (count - 1), correlation2);
  const double unbias = count / (count - 1);
  scale_.view() = relative.view().diagonal().transpose() * Real(unbias);
  combine(relative, {(1 - weight) * unbias}, {relative});
  relative.view().diagonal() = scale_.view().transpose();
}

template class ShrinkageOf<double>;
template class ShrinkageOf<float>;

}  // namespace geobci::detail
