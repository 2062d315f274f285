// From class probabilities to commands. Durations count windows.
#pragma once

#include <optional>
#include <vector>

#include "geobci/arrays.hpp"

namespace geobci {

constexpr int kNoCommand = -1;

/// Probabilities leak into evidence, which must pass the threshold and restarts after a command.
struct Accumulation {
  double half_life, threshold;
};

/// The same class must lead, above the threshold, for so many windows running.
struct Dwell {
  Index windows = 8;
  double threshold = 0.3;
};

/// Hehenberger et al. (2021): each command raises its class's threshold and starts a pause.
struct AdaptiveThresholds {
  Index smoothing;  // of a moving average
  double threshold, rise, threshold_half_life;
  /// A command from a threshold still `margin` above its base lengthens its class's pause.
  double refractory, margin, extension, refractory_half_life;
  /// Above this probability, the class that has just been sent is not sent again.
  double ceiling = 0.99;
};

/// A command is the leading class, once every rule that is set agrees.
struct CommandRules {
  std::optional<Accumulation> accumulation;
  std::optional<AdaptiveThresholds> thresholds;
  std::optional<Dwell> dwell = Dwell{};
  std::vector<int> silent;  // classes that send nothing
  /// A command that follows a different one within this time becomes an extra command, numbered
  /// after the classes. Zero for none.
  Index switch_within = 0;
};

}  // namespace geobci
