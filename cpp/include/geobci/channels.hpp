// Failed electrodes: how they are named, and what repairing them takes.
#pragma once

#include <limits>

#include "geobci/arrays.hpp"

namespace geobci {

/// In SignalSettings::channels, for a decoded channel that the stream lacks. It reads as NaN.
constexpr Index kAbsentChannel = std::numeric_limits<Index>::lowest();  // windows.h defines min

/// kReference is in a calibration's record alone: a decoder tells it by `reference_loose`.
enum class Fault {
  kNone,
  kExcluded,
  kNaN,
  kFlat,
  kRailed,
  kNoisy,
  kPopping,
  kMains,
  kBridged,
  kReference
};
inline constexpr const char* kFaultNames[] = {"",      "excluded", "NaN",   "flat",    "railed",
                                              "noisy", "popping",  "mains", "bridged", "reference"};

/// Why every window is gated. kNoEeg is a stream of the amplifier's own noise, or of one packet.
enum class Halt { kNone, kTooManyBad, kClassesAlike, kNoEeg };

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
