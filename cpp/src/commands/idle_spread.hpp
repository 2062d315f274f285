// Only for a pool's model of format 2, so that it decides as it did. See IdleSpread.
#pragma once

#include <algorithm>
#include <cmath>

#include "geobci/commands.hpp"
#include "geobci/intent.hpp"

namespace geobci::detail {

/// `highest` holds the leading task's evidence in each clean, settled window of the baseline.
inline double spread_of(const std::vector<double>& highest, const Effort& effort,
                        const IdleSpread& pool) {
  if (highest.empty()) return 1;
  const Eigen::Map<const Eigen::ArrayXd> evidence(highest.data(), Index(highest.size()));
  // Rest that lies above the pool's level reaches a threshold sooner, and counts as swing.
  const double centre = std::min(effort.idle_level, evidence.mean());
  const double squares = (evidence - centre).square().sum() / (pool.deviation * pool.deviation);
  return std::min(std::sqrt((squares + pool.prior) / (double(highest.size()) + pool.prior)),
                  pool.widest);
}

/// As far above the idle level as before, in the user's own deviations.
inline double spread_threshold(double spread, const Effort& effort, const IdleSpread& pool) {
  const double moved = effort.threshold + (spread - 1) * (effort.threshold - effort.idle_level);
  return std::clamp(moved, std::min(pool.lowest, effort.threshold),
                    std::max(pool.highest, effort.threshold));
}

}  // namespace geobci::detail
