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

/// For what a calibration produced, which only damage or hand-assembly makes wrong.
template <class Array>
void require_shape(const Array& array, std::ptrdiff_t rows, std::ptrdiff_t cols, const char* name) {
  if (array.rows() != rows || array.cols() != cols)
    refuse("The model's ", name, " must be ", rows, " by ", cols, ", not ", array.rows(), " by ",
           array.cols(), ".");
  if (!array.allFinite()) refuse("The model's ", name, " must not contain NaN or infinity.");
}

}  // namespace geobci::detail
