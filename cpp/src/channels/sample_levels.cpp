#include "channels/sample_levels.hpp"

#include <utility>

namespace geobci::detail {
namespace {

constexpr double kNotchWidth = 4;     // Hz
constexpr double kHumSeconds = 0.25;  // that each measure of the hum averages over, at least
constexpr double kRoughnessSeconds = 0.5;
constexpr double kJumpOverRoughness = 16;  // squared; so one pop is rough for as long as a window

/// At those mains frequencies that the rate can show.
Matrix mains_notches(double rate) {
  Matrix sections(0, 6);
  for (const double mains : {50.0, 60.0}) {
    if (mains >= rate / 2) break;
    const double pi = double(EIGEN_PI), gain = 1 / (1 + std::tan(pi * kNotchWidth / rate));
    const double middle = -2 * gain * std::cos(2 * pi * mains / rate);
    sections.conservativeResize(sections.rows() + 1, 6);
    sections.bottomRows(1) << gain, middle, gain, 1, middle, 2 * gain - 1;
  }
  return sections;
}

}  // namespace

SampleLevels::SampleLevels(Index channels, double rate, Index most_samples)
    : rate_(rate),
      notches_(mains_notches(rate), channels),
      notched_(most_samples, channels),
      open_(simd::kLevels, channels) {
  for (Eigen::ArrayXd* array : {&last, &movement, &jump, &roughness, &still_for, &nan_for, &hum})
    array->setZero(channels);
  restart();
}

void SampleLevels::feed(const Padded& samples, Index count) {
  notches_.filter(notched_.band(0, count), samples);
  kernels().add_levels(open_, samples.band(0, count), notched_.band(0, count));
  fed_ += count, fed_hum_ += count;
}

Index SampleLevels::close() {
  const bool closes_hum = double(fed_hum_) >= kHumSeconds * rate_;
  const double weight = std::min(1.0, double(fed_) / rate_ / kRoughnessSeconds);
  for (Index c = 0; c < last.size(); ++c) {
    const auto take = [&](simd::Level level) { return std::exchange(open_.row(level)[c], 0.0); };
    const double unusable = take(simd::kUnusable);
    last[c] = open_.row(simd::kLastSample)[c];
    still_for[c] = take(simd::kChanges) == 0 ? still_for[c] + double(fed_) / rate_ : 0;
    nan_for[c] = unusable > 0 ? nan_for[c] + unusable / rate_ : 0;
    movement[c] = take(simd::kMovement);
    roughness[c] += weight * (take(simd::kRoughness) / double(fed_) - roughness[c]);
    jump[c] = take(simd::kJump);
    roughness[c] = std::max(roughness[c], jump[c] * jump[c] / kJumpOverRoughness);
    if (!(roughness[c] > 1e-250 && std::isfinite(roughness[c]))) roughness[c] = 0;
    if (closes_hum) hum[c] = take(simd::kHum) / double(fed_hum_);
  }
  if (closes_hum) fed_hum_ = 0;
  return std::exchange(fed_, 0);
}

void SampleLevels::restart() {
  still_for.setZero();
  nan_for.setZero();
  notches_.reset();
  open_.set_zero();
  for (const simd::Level level : {simd::kLastSample, simd::kLastNotched})
    open_.view().row(level).setConstant(std::nan(""));
  fed_ = fed_hum_ = 0;
}

void SampleLevels::transfer(const Archive& archive) {
  notches_.transfer(archive);
  archive.matrix("still_for", still_for);
  archive.matrix("nan_for", nan_for);
  archive.matrix("roughness", roughness);
  archive.samples("hum", hum);
  archive.samples("levels", open_.view());
  archive.number("fed", fed_);
  archive.number("fed_hum", fed_hum_);
}

}  // namespace geobci::detail
