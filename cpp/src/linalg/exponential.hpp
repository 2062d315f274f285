// The exponential of a symmetric matrix, by products alone.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

class Exponential {
 public:
  explicit Exponential(Index size) : first_(size), second_(size), third_(size), spare_(size) {}

  /// out = exp(factor * matrix), where `out` may be `matrix`. False if that overflows.
  [[nodiscard]] bool operator()(Padded& out, const Padded& matrix, double factor = 1);

 private:
  Padded first_, second_, third_, spare_;
};

}  // namespace geobci::detail
