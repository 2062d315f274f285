// Notices that the EEG has leapt away from the reference, as after a change of gain or of the
// reference electrode. A reference that forgets slowly would take minutes to follow.
#pragma once

#include "centering/weights.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {

class JumpDetector {
 public:
  JumpDetector(double half_life, Index channels, Index bands)
      : weight_(1 - retention(half_life)), recent_(bands, Padded(channels)) {}

  /// Whether the recent power is off by a factor of e in a typical direction, in every band. No
  /// task does that. `pace` is the weight that the reference gives these tangents.
  bool add(const std::vector<Padded>& tangents, double pace) {
    bool distant = true;
    for (std::size_t band = 0; band < recent_.size(); ++band) {
      Padded& mean = recent_[band];
      combine(mean, {1 - weight_, weight_}, {mean, tangents[band]});
      distant = distant && inner(mean, mean) > double(mean.rows());
    }
    if (pace <= weight_) return distant;
    restart();  // the reference is the quicker of the two
    return false;
  }

  void restart() {
    for (Padded& mean : recent_) mean.set_zero();
  }

  void transfer(const Archive& archive) {
    for (std::size_t band = 0; band < recent_.size(); ++band)
      archive.scope("band", band).matrix("recent", recent_[band].view());
  }

 private:
  double weight_;
  std::vector<Padded> recent_;
};

}  // namespace geobci::detail
