#pragma once

#include "geobci/decoder.hpp"

namespace geobci::detail {

/// Refuses settings whose few bytes would ask a Decoder for gigabytes, before it takes them.
void require_bounded_memory(const DecoderSettings& settings);

}  // namespace geobci::detail
