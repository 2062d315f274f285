// Artifact gates. Each gives a window a number from 0 to 1, and from 0.5 on the window sends no
// command and adapts no classifier.
#pragma once

#include <variant>

#include "geobci/classifier.hpp"

namespace geobci {

/// The signal that a gate watches.
struct GateInput {
  std::vector<Index> channels;  // places in SignalSettings::channels
  Matrix mixing;                // one row for each derived signal; empty for none
  Matrix filter;                // second-order sections
};

/// Closes if any sample's magnitude passes the limit.
struct AmplitudeGate {
  GateInput input;
  double limit;
};

/// Closes if any signal's mean magnitude over the window passes its limit.
struct MeanMagnitudeGate {
  GateInput input;
  Eigen::VectorXd limits;
};

/// Closes if any channel's running standard deviation passes `threshold` times its reference.
/// The reference follows every window, gated or not, so a lasting change cannot block for good.
struct VarianceGate {
  GateInput input;
  Eigen::VectorXd reference;  // variances
  double smoothing;           // the weight of each new sample in the running variance
  double threshold = 3;
  Schedule adaptation;
};

struct Potato {
  GateInput input;
  Matrix centre;
  double mean, deviation;  // of the log distance to the centre
};

/// Closes if the potatoes' tail probabilities, joined by Fisher's method, fall to `significance`.
struct PotatoGate {
  std::vector<Potato> potatoes;
  double significance;
  Schedule adaptation;  // to clean windows
  /// Once closed for so many windows running, it takes the change as lasting and adapts to them
  /// too.
  double patience = kNever;
};

using GateSettings = std::variant<AmplitudeGate, MeanMagnitudeGate, VarianceGate, PotatoGate>;

}  // namespace geobci
