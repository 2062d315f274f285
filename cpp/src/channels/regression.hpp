// Fills the bad rows and columns of a covariance from the good ones.
//
// With P the inverse of a reference, the bad channels are B = -inv(P_bb) P_bg times the good ones,
// plus an error of covariance inv(P_bb). Seen from that reference, the result differs from it only
// in what the good channels show. So it is no evidence for any class, and drags no reference along.
#pragma once

#include "signal/channel_flags.hpp"

namespace geobci::detail {

class Regression {
 public:
  explicit Regression(Index channels);

  /// The bad rows and columns must be zero. The inverse of the reference is frame * frame'. False
  /// if the good channels' covariance is singular.
  bool fill(Padded& covariance, const ChannelFlags& bad, const Padded& frame);

 private:
  double sweep(const ChannelFlags& bad);

  Padded precision_, scratch_;
};

}  // namespace geobci::detail
