#include "linalg/group.hpp"

#include <stdexcept>

#include "linalg/rational.hpp"

namespace geobci::detail {

Group::Group(Index size, Index capacity)
    : matrices_(capacity, Padded(size)),
      spectra_(capacity),
      values_(capacity, size),
      workspace_(kernels().workspace(size, int(std::min<Index>(capacity, kernels().lanes)))) {}

template <class Kernel>
void Group::in_lanes(Index count, Kernel kernel) {
  for (Index first = 0; first < count; first += kernels().lanes) {
    const int filled = int(std::min<Index>(count - first, kernels().lanes));
    simd::Block blocks[simd::kMaxLanes];
    for (int k = 0; k < filled; ++k) blocks[k] = matrices_[first + k];
    kernel(blocks, first, filled);
  }
}

void Group::apply(Function function, Index count) {
  const simd::Rules rules = rules_for(function);
  in_lanes(count, [&](const simd::Block* blocks, Index first, int filled) {
    kernels().apply(function, rules, blocks, filled, &spectra_[first], workspace_.data());
  });
}

void Group::diagonalize(Index count) {
  in_lanes(count, [&](const simd::Block* blocks, Index first, int filled) {
    if (!kernels().diagonalize(blocks, filled, values_.band(first, filled), workspace_.data()))
      throw std::runtime_error("The eigenvalue iteration did not converge. Please report this.");
  });
}

}  // namespace geobci::detail
