// Recentering on each day's resting baseline (Benaroch et al. 2021, eq. 11).
#pragma once

#include "online/frontend.hpp"

namespace geobci::detail {

class Aligner {
 public:
  Aligner(const std::vector<Alignment>& alignment, Index channels, Index bands);

  const Bands& apply(const Bands& covariances);
  /// Runs the baseline through a fresh frontend. Returns how many windows its mean rests on.
  Index take_baseline(const Chunk<double>& rest, Frontend frontend);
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
