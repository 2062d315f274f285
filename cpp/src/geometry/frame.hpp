#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

/// Coordinates in which a reference R is the identity: transpose(whitener) * R * whitener = I.
struct Frame {
  const Padded* whitener;
  double condition;  // a bound on that of R
  bool triangular = false;
};

}  // namespace geobci::detail
