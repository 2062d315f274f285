// Failed electrodes: how they are named, and what repairing them takes.
#pragma once

#include <limits>

#include "geobci/arrays.hpp"

namespace geobci {

/// In SignalSettings::channels, for a decoded channel that the stream lacks. It reads as NaN.
constexpr Index kAbsentChannel = std::numeric_limits<Index>::lowest();  // windows.h defines min

enum class Fault { kNone, kExcluded, kNaN, kFlat, kRailed, kNoisy, kPopping, kMains, kBridged };
inline constexpr const char* kFaultNames[] = {"",      "excluded", "NaN",   "flat",   "railed",
                                              "noisy", "popping",  "mains", "bridged"};

/// Why every window is gated although the bad channels are known.
enum class Halt { kNone, kTooManyBad, kClassesAlike };

/// Matrices are over the decoded channels, before any alignment.
struct RepairSettings {
  std::vector<Matrix> references;  // the calibration's mean covariance in each band
  double rate = 0;                 // of the stream, in Hz
  bool automatic = true;           // if not, only channels that are excluded by hand are repaired
  double limit = 0.25;             // the share of the channels that may be bad
  /// For each class and band, how the class's covariance differs from the reference. If empty,
  /// the good channels are trusted to tell the classes apart.
  std::vector<std::vector<Matrix>> contrasts = {};
  /// If the references are other people's, there is no cap to compare the day's with.
  bool own_cap = true;
};

}  // namespace geobci
