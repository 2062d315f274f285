#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace geobci::detail {

template <class T>
std::string spell(const T& part) {
  if constexpr (std::is_floating_point_v<T>) {
    char text[32];
    std::snprintf(text, sizeof text, "%.4g", part);
    return text;
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_string(part);
  } else {
    return part;
  }
}

/// Throws std::invalid_argument with the parts joined.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw std::invalid_argument((spell(parts) + ...));
}

}  // namespace geobci::detail
