// A decoder's state as bytes, for the C library. docs/formats.md has the layout.
#pragma once

#include "geobci/exported.hpp"

namespace geobci::detail {

/// Of an exported file that read_model has taken.
std::uint32_t identity_of(std::string_view model);

std::string write_state(const DecoderState& state, std::uint32_t identity);
/// Refuses bytes that are damaged, or of another model.
DecoderState read_state(std::string_view bytes, std::uint32_t identity);

}  // namespace geobci::detail
