#include "channels/regression.hpp"

#include <utility>

#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

/// It spoils the matrix. Not finite unless that is positive definite.
double log_determinant(Padded& matrix) {
  kernels().cholesky(matrix);
  return 2 * matrix.view().diagonal().array().log().sum();
}

}  // namespace

Regression::Regression(Index channels) : precision_(channels), scratch_(channels) {}

// Gauss-Jordan on the bad rows, which become [inv(P_bb), inv(P_bb) P_bg]. Returns log det P_bb.
double Regression::sweep(const ChannelFlags& bad) {
  Padded::View p = precision_.view();
  double total = 0;
  for (Index k = 0; k < bad.size(); ++k) {
    if (!bad[k]) continue;
    const double pivot = std::exchange(p(k, k), 1.0);
    p.row(k) /= pivot;
    for (Index i = 0; i < bad.size(); ++i)
      if (bad[i] && i != k) p.row(i) -= std::exchange(p(i, k), 0.0) * p.row(k);
    total += std::log(pivot);
  }
  return total;
}

bool Regression::fill(Padded& covariance, const ChannelFlags& bad, const Padded& frame) {
  const Index n = bad.size();
  scratch_.view() = frame.view().transpose();
  symmetric_product(precision_, scratch_, scratch_);
  scratch_ = precision_;
  double log_volume = log_determinant(scratch_) - sweep(bad);
  scratch_ = covariance;
  scratch_.view().diagonal() += bad.cast<double>().matrix();
  log_volume += log_determinant(scratch_);
  // The error grows with the good channels, by their geometric mean, so the unit does not matter.
  const double size = std::exp(log_volume / double(n - bad.count()));
  if (!std::isnormal(size)) return false;

  const Padded::View p = precision_.view();
  Padded::View full = covariance.view(), with_good = scratch_.view();
  for (Index b = 0; b < n; ++b) {
    if (!bad[b]) continue;
    with_good.row(b).setZero();
    for (Index g = 0; g < n; ++g)
      if (!bad[g]) with_good.row(b) -= p(b, g) * full.row(g);
  }
  for (Index b = 0; b < n; ++b)
    for (Index c = 0; bad[b] && c < n; ++c)
      full(b, c) = full(c, b) =
          bad[c] ? size * p(b, c) - with_good.row(b).dot(p.row(c)) : with_good(b, c);
  return true;
}

}  // namespace geobci::detail
