// The mean covariance of a resting recording, for calibration and for the decoder alike.
#pragma once

#include "features/frontend.hpp"

namespace geobci::detail {

struct RestingMeans {
  std::vector<Matrix> bands;
  Index windows;  // the clean ones, which the means stand for
};

/// Takes a fresh frontend. Refuses a recording that is too short or mostly artifacts.
RestingMeans resting_means(const Chunk<double>& rest, Frontend frontend);

}  // namespace geobci::detail
