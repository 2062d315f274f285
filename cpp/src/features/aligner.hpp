// Recentering on each day's resting baseline (Benaroch et al. 2021, eq. 11).
#pragma once

#include "features/frontend.hpp"

namespace geobci::detail {

class Aligner {
 public:
  Aligner(const std::vector<Alignment>& alignment, Index channels, Index bands);

  const Bands& apply(const Bands& covariances);
  /// The frame that aligns a band and then whitens it.
  void compose(Index band, const Padded& whitener, Padded& out);
  /// From the baseline's mean in each band.
  void take_baseline(const std::vector<Matrix>& means);
  void transfer(const Archive& archive);

 private:
  Padded frame_for(const Matrix& baseline, std::size_t band) const;

  std::vector<Matrix> targets_;
  bool active_ = false;
  std::vector<Padded> frames_, aligned_;
  Bands result_;
  Padded scratch_;
};

}  // namespace geobci::detail
