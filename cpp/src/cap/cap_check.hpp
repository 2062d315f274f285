// Compares the start of a day with the calibration: swapped plugs, and a changed reference.
#pragma once

#include "geobci/decoder.hpp"

namespace geobci::detail {

struct Cap {
  SignalSettings signal;
  RepairSettings repair;
  std::vector<std::string> names;  // of the decoded channels
  std::vector<Index> excluded;     // places among those
};

/// Sentences on what seems wrong.
std::vector<std::string> check_cap(const Cap& cap, const Chunk<double>& samples);
/// The same, after the channels that were repaired, which nothing else would name.
std::vector<std::string> check_rest(const Cap& cap, const Chunk<double>& rest);

}  // namespace geobci::detail
