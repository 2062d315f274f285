#pragma once

#include "geobci/geometry.hpp"

namespace geobci::detail {

/// The Karcher mean by steepest descent with pyRiemann's step sizes. It takes about a third more
/// steps than `mean`, but stops where pyRiemann does, whether it has converged or not. The
/// residual is that before the last step.
Mean mean_by_descent(const Stack& matrices, const MeanSettings& settings);

}  // namespace geobci::detail
