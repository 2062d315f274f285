#include "whole_cap/common_mode.hpp"

#include "linalg/products.hpp"

namespace geobci::detail {

CommonMode::CommonMode(Index channels)
    : bad_(ChannelFlags::Zero(channels)),
      precision_(channels),
      scratch_(channels),
      weights_(channels),
      shares_(channels) {}

void CommonMode::look_from(const Padded& frame, const ChannelFlags& bad) {
  bad_ = bad;
  scratch_.view() = frame.view().transpose();
  symmetric_product(precision_, scratch_, scratch_);
  Padded::View p = precision_.view();
  for (Index b = 0; b < bad.size(); ++b) {
    if (!bad[b]) continue;
    for (Index c = 0; c < bad.size(); ++c)
      if (c != b) p.row(c) -= p(c, b) / p(b, b) * p.row(b);
    clear_channel(precision_, b);
  }
  for (Index c = 0; c < bad.size(); ++c) weights_[c] = p.row(c).sum();
  expected_ = 1 / weights_.sum();
  weights_ *= expected_;
}

double CommonMode::measure(const Padded& covariance) {
  const Index n = bad_.size(), good = n - bad_.count();
  double total = variance_ = 0;
  for (Index c = 0; c < n; ++c) {
    const Eigen::Map<const Eigen::ArrayXd> row(covariance.row(c), n), inverse(precision_.row(c), n);
    // A bad channel may hold NaN, which no weight of zero would hide.
    shares_[c] = good == n ? (row * weights_).sum() : bad_.select(0.0, row * weights_).sum();
    if (bad_[c]) continue;
    total += good == n ? (row * inverse).sum() : bad_.select(0.0, row * inverse).sum();
    variance_ += weights_[c] * shares_[c];
  }
  others_ = (total - variance_ / expected_) / double(good - 1);
  return variance_ / expected_ / others_;
}

bool CommonMode::is_even() const {
  const Index alike = (!bad_ && (shares_ - variance_).abs() < 0.3 * variance_).count();
  return 4 * alike >= 3 * (bad_.size() - bad_.count());
}

void CommonMode::replace(Padded& covariance, double size) const {
  for (Index c = 0; c < bad_.size(); ++c)
    Eigen::Map<Eigen::ArrayXd>(covariance.row(c), bad_.size()) +=
        variance_ + size * expected_ - (shares_[c] + shares_);
}

void CommonMode::remove(Padded& covariance) {
  measure(covariance);
  replace(covariance, 0);
  for (Index c = 0; c < bad_.size(); ++c)
    if (bad_[c]) clear_channel(covariance, c);
}

bool CommonMode::fill(Padded& covariance) {
  remove(covariance);
  const auto add = [&](double size) {
    for (Index i = 0; i < bad_.size(); ++i)
      for (Index j = 0; !bad_[i] && j < bad_.size(); ++j)
        if (!bad_[j]) covariance.row(i)[j] += size * expected_;
  };
  // At first with the arithmetic mean of the other directions, and then with their geometric mean.
  add(others_);
  const double log_volume =
      log_determinant_of_good(covariance) + log_determinant_of_good(precision_) - std::log(others_);
  const double size = std::exp(log_volume / double(bad_.size() - bad_.count() - 1));
  add(size - others_);
  return std::isnormal(size);
}

double CommonMode::log_determinant_of_good(const Padded& matrix) {
  scratch_ = matrix;
  scratch_.view().diagonal() += bad_.cast<double>().matrix();
  kernels().cholesky(scratch_);
  return 2 * scratch_.view().diagonal().array().log().sum();
}

}  // namespace geobci::detail
