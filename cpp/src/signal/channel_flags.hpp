// A set of channels, and matrices without them.
#pragma once

#include "linalg/padded.hpp"

namespace geobci::detail {

using ChannelFlags = Eigen::Array<bool, Eigen::Dynamic, 1>;

/// Zeroes a channel's row and column, with the padding, to which a NaN spreads.
template <class Real>
void clear_channel(PaddedOf<Real>& matrix, Index channel) {
  const Index extent = padded<Real>(matrix.rows());
  std::fill_n(matrix.row(channel), extent, Real(0));
  for (Index i = 0; i < extent; ++i) matrix.row(i)[channel] = 0;
}

}  // namespace geobci::detail
