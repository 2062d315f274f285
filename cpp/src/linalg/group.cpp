#include "linalg/group.hpp"

#include <stdexcept>

#include "approximation/rational.hpp"

namespace geobci::detail {
namespace {

Index workspace_for(Index size, Index capacity, bool for_eigenvectors) {
  Index most = 0;
  for (int count = 1; count <= std::min<Index>(capacity, kernels().lanes); ++count)
    most = std::max(most, simd::kernels_for(count).workspace(size, count, for_eigenvectors));
  return most;
}

}  // namespace

Group::Group(Index size, Index capacity)
    : matrices_(capacity, Padded(size)),
      spectra_(capacity),
      values_(capacity, size),
      workspace_(workspace_for(size, capacity, false)) {}

template <class Kernel>
void Group::in_lanes(Index count, Kernel kernel) {
  for (Index first = 0; first < count; first += kernels().lanes) {
    const int filled = int(std::min<Index>(count - first, kernels().lanes));
    simd::Block blocks[simd::kMaxLanes];
    for (int k = 0; k < filled; ++k) blocks[k] = matrices_[first + k];
    kernel(blocks, first, filled);
  }
}

void Group::apply(Function function, Index count, double widest) {
  simd::Rules rules = rules_for(function);
  while (rules.count > 1 && rules.rules[rules.count - 2].max_condition >= widest) --rules.count;
  rules.widest = std::min(rules.widest, widest);
  in_lanes(count, [&](const simd::Block* blocks, Index first, int filled) {
    simd::kernels_for(filled).apply(function, rules, blocks, filled, &spectra_[first],
                                    workspace_.data());
  });
}

void Group::diagonalize(Index count) {
  const Index needed = workspace_for(values_.cols(), capacity(), true);
  if (Index(workspace_.size()) < needed) workspace_.resize(needed);
  in_lanes(count, [&](const simd::Block* blocks, Index first, int filled) {
    const simd::Block values = values_.band(first, filled);
    if (!simd::kernels_for(filled).diagonalize(blocks, filled, values, workspace_.data()))
      throw std::runtime_error("The eigenvalue iteration did not converge. Please report this.");
  });
}

}  // namespace geobci::detail
