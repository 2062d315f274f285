#include "linalg/group.hpp"

#include <stdexcept>

#include "approximation/rational.hpp"

namespace geobci::detail {
namespace {

template <class Real>
Index workspace_for(Index size, Index capacity, bool for_eigenvectors) {
  Index most = 0;
  for (int count = 1; count <= std::min<Index>(capacity, kernels<Real>().lanes); ++count)
    most = std::max(most, simd::kernels_for<Real>(count).workspace(size, count, for_eigenvectors));
  return most;
}

}  // namespace

template <class Real>
GroupOf<Real>::GroupOf(Index size, Index capacity)
    : matrices_(capacity, PaddedOf<Real>(size)),
      spectra_(capacity),
      values_(capacity, size),
      workspace_(workspace_for<Real>(size, capacity, false)) {}

template <class Real>
template <class Kernel>
void GroupOf<Real>::in_lanes(Index count, Kernel kernel) {
  for (Index first = 0; first < count; first += kernels<Real>().lanes) {
    const int filled = int(std::min<Index>(count - first, kernels<Real>().lanes));
    simd::BlockOf<Real> blocks[simd::kMaxLanesOf<Real>];
    for (int k = 0; k < filled; ++k) blocks[k] = matrices_[first + k];
    kernel(blocks, first, filled);
  }
}

template <class Real>
void GroupOf<Real>::apply(Function function, Index count, double widest) {
  simd::RulesOf<Real> rules = rules_for<Real>(function);
  while (rules.count > 1 && rules.rules[rules.count - 2].max_condition >= widest) --rules.count;
  rules.widest = std::min(rules.widest, widest);
  in_lanes(count, [&](const simd::BlockOf<Real>* blocks, Index first, int filled) {
    simd::kernels_for<Real>(filled).apply(function, rules, blocks, filled, &spectra_[first],
                                          workspace_.data());
  });
}

template <class Real>
void GroupOf<Real>::diagonalize(Index count) {
  const Index needed = workspace_for<Real>(values_.cols(), capacity(), true);
  if (Index(workspace_.size()) < needed) workspace_.resize(needed);
  in_lanes(count, [&](const simd::BlockOf<Real>* blocks, Index first, int filled) {
    const simd::BlockOf<Real> values = values_.band(first, filled);
    if (!simd::kernels_for<Real>(filled).diagonalize(blocks, filled, values, workspace_.data()))
      throw std::runtime_error("The eigenvalue iteration did not converge. Please report this.");
  });
}

template class GroupOf<double>;
template class GroupOf<float>;

}  // namespace geobci::detail
