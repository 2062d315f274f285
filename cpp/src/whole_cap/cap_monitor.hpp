// Faults that reach every channel at once: a loose reference, and a stream that holds no EEG.
#pragma once

#include "linalg/archive.hpp"
#include "whole_cap/common_mode.hpp"

namespace geobci::detail {

class CapMonitor {
 public:
  /// `reference` is the sum over the bands. `window` and `hop` count the stream's own samples.
  CapMonitor(const Matrix& reference, double rate, Index window, Index hop);

  /// The channels are the first columns of `samples`.
  void feed(const Padded& samples, Index count);
  /// Of the sum over the bands. Noise that all channels share is taken out, so that it accuses
  /// none.
  void judge(Padded& covariance);
  void distrust(const ChannelFlags& bad);
  /// Forgets the samples and the suspicions, and keeps a loose reference.
  void restart();
  void transfer(const Archive& archive);

  /// Whether the last window holds samples that are no EEG.
  bool lifeless() const { return spoiled_for_ > 0; }
  /// Whether that has lasted.
  bool dead() const;
  bool loose() const { return loose_; }
  bool suspicious() const;

 private:
  bool repeats() const;
  bool is_noise_floor(const Padded& covariance) const;
  void weigh_reference(Padded& covariance);

  double step_, window_;  // seconds, as are all durations
  Padded frame_;
  Eigen::ArrayXd variances_;
  double correlation_;          // the reference's mean square, between two channels
  ChannelFlags bad_, ignored_;  // the second, in telling whether there is EEG
  CommonMode common_;
  Eigen::ArrayXd sums_;  // over the channels, of the last second's samples, as a ring
  Index fed_ = 0;
  double dead_for_ = 0, spoiled_for_ = 0, evidence_ = 0, calm_ = 0;
  bool loose_ = false;
};

}  // namespace geobci::detail
