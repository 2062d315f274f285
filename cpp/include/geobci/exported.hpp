// A model as `geobci export` writes it. The caller reads or writes the file; the core does no I/O.
#pragma once

#include <string_view>

#include "geobci/decoder.hpp"

namespace geobci {

/// Names are in UTF-8.
struct ExportedModel {
  DecoderSettings settings;           // to make a Decoder from
  std::vector<std::string> classes;   // one for each column of Decisions::probabilities
  std::vector<std::string> commands;  // what each value in Decisions::commands stands for
  std::vector<std::string> channels;  // one for each column of a chunk
  double rate = 0;                    // of the stream, in Hz
  /// For Decoder::label: the samples after a cue that show its class.
  std::int64_t trial_begin = 0, trial_end = 0;
};

/// Takes all the bytes of a file, and keeps no pointer into them. Throws std::invalid_argument if
/// they are cut short, altered, of another kind or from a newer geobci. The result's settings are
/// ones that Decoder accepts, and its names fit them.
ExportedModel read_model(std::string_view bytes);

/// Sentences for whoever put the cap on: channels that are bad in this resting recording or seem
/// swapped, and a changed reference. None if all is well, or if the model looks for no faults.
std::vector<std::string> check_baseline(const ExportedModel& model, const Chunk<double>& rest);

/// The bytes that read_model takes, the same on every platform. Refuses what that would refuse.
std::string write_model(const ExportedModel& model);

}  // namespace geobci
