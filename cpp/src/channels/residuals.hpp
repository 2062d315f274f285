// How well the other channels predict each channel, against how well they did in calibration.
//
// With P the inverse of the reference, row c of P gives the error of predicting channel c from the
// rest. Noise in one channel raises every error that leans on it, but its own the most. So the
// worst channel is set aside, which is one step of Gaussian elimination, and the rest are read
// anew.
#pragma once

#include "signal/channel_flags.hpp"

namespace geobci::detail {

class Residuals {
 public:
  explicit Residuals(const Matrix& reference);

  /// From now on these channels predict no other.
  void distrust(const ChannelFlags& channels);
  /// Of a covariance, at any scale. It must be finite.
  void measure(const Padded& covariance);
  /// Until the next measure, this channel predicts no other either.
  void set_aside(Index channel);

  /// Each channel's error variance, over the reference's.
  const Eigen::ArrayXd& ratios() const { return ratios_; }
  const ChannelFlags& aside() const { return aside_; }

 private:
  /// One channel's error is one row of `filters`.
  struct Errors {
    Padded filters, on_reference;  // the second is filters * reference
  };
  static void eliminate(Errors& errors, Index channel, Padded* on_covariance);
  static void variances(const Padded& filters, const Padded& products, Eigen::ArrayXd& out);

  Errors all_, trusting_, present_;
  Padded columns_, on_covariance_;  // the transpose of trusting_.filters; filters * covariance
  Padded half_, other_half_;        // of the covariance; the second counts only once diverged_
  Eigen::ArrayXd trusting_expected_, expected_, ratios_;
  ChannelFlags distrusted_, aside_;
  bool diverged_ = false;  // whether present_ holds more than trusting_
};

}  // namespace geobci::detail
