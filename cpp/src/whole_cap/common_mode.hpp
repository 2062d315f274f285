// The signal that all good channels share, as far as their differences do not predict it. Noise at
// the reference electrode lies in it alone, so a covariance can do without it.
#pragma once

#include "signal/channel_flags.hpp"

namespace geobci::detail {

class CommonMode {
 public:
  explicit CommonMode(Index channels);

  /// The inverse of the reference is frame * frame'. At least two channels must be good.
  void look_from(const Padded& frame, const ChannelFlags& bad);

  /// Its variance over that of all other directions, each against the reference's.
  double measure(const Padded& covariance);
  /// Whether the channels had it about equally, as they do not if one of them is noisy.
  bool is_even() const;
  /// After `measure`: it becomes as large as the other directions are on average.
  void level(Padded& covariance) const { replace(covariance, others_); }

  /// These two leave the bad rows and columns at zero.
  void remove(Padded& covariance);
  /// With the size at which it drags no reference along. False if the covariance is singular.
  bool fill(Padded& covariance);

 private:
  void replace(Padded& covariance, double size) const;
  double log_determinant_of_good(const Padded& matrix);

  ChannelFlags bad_;
  Padded precision_, scratch_;       // the first is over the good channels
  Eigen::ArrayXd weights_, shares_;  // its filter; its covariance with each channel
  double expected_ = 0, variance_ = 0, others_ = 0;
};

}  // namespace geobci::detail
