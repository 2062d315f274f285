#pragma once

#include "geobci/arrays.hpp"

namespace geobci::detail {

/// Writes the rows V that make V C V' most nearly diagonal for all positive-definite matrices C at
/// once, by Pham's algorithm (2001). The weights sum to one. False if the sweeps ran out first.
bool diagonalize_jointly(const Stack& matrices, const std::vector<double>& weights,
                         double tolerance, int most_sweeps, double* rows);

}  // namespace geobci::detail
