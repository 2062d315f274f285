#include "channels/residuals.hpp"

#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {

Residuals::Residuals(const Matrix& reference)
    : all_{Padded(reference.rows()), Padded(Matrix::Identity(reference.rows(), reference.rows()))},
      trusting_(all_),
      present_(all_),
      columns_(reference.rows()),
      on_covariance_(reference.rows()),
      half_(reference.rows()),
      other_half_(half_),
      trusting_expected_(reference.rows()),
      expected_(reference.rows()),
      ratios_(reference.rows()),
      distrusted_(ChannelFlags::Zero(reference.rows())),
      aside_(distrusted_) {
  const Padded whitener = function_of(Function::kInverseSqrt, Stack(reference, "The reference"));
  symmetric_product(all_.filters, whitener, whitener);
  distrust(aside_);
}

void Residuals::eliminate(Errors& errors, Index channel, Padded* on_covariance) {
  Padded::View filters = errors.filters.view();
  for (Index c = 0; c < filters.rows(); ++c) {
    if (c == channel) continue;
    const double share = filters(c, channel) / filters(channel, channel);
    for (Padded* rows : {&errors.filters, &errors.on_reference, on_covariance})
      if (rows) rows->view().row(c) -= share * rows->view().row(channel);
    filters(c, channel) = 0;  // exactly, since the channel may be huge
  }
}

void Residuals::variances(const Padded& filters, const Padded& products, Eigen::ArrayXd& out) {
  for (Index c = 0; c < out.size(); ++c) out[c] = filters.view().row(c).dot(products.view().row(c));
}

void Residuals::distrust(const ChannelFlags& channels) {
  distrusted_ = channels;
  trusting_ = all_;
  for (Index c = 0; c < channels.size(); ++c)
    if (channels[c]) eliminate(trusting_, c, nullptr);
  columns_.view() = trusting_.filters.view().transpose();
  variances(trusting_.filters, trusting_.on_reference, trusting_expected_);
}

void Residuals::measure(const Padded& covariance) {
  // Half of the covariance gives half of each variance, in half the operations.
  for (Index i = 0; i < half_.rows(); ++i) {
    std::copy_n(covariance.row(i), i, half_.row(i));
    half_.row(i)[i] = covariance.row(i)[i] / 2;
  }
  kernels().multiply(on_covariance_, columns_, half_, {Shape::kFull, Shape::kFull, Shape::kLower});
  variances(trusting_.filters, on_covariance_, ratios_);
  ratios_ *= 2 / trusting_expected_;
  aside_ = distrusted_;
  diverged_ = false;
}

void Residuals::set_aside(Index channel) {
  if (aside_[channel]) return;
  if (!diverged_) {
    present_ = trusting_;
    other_half_.view() = half_.view().transpose();
    kernels().multiply(on_covariance_, columns_, other_half_,
                       {Shape::kFull, Shape::kFull, Shape::kUpper, /*accumulate=*/true});
  }
  aside_[channel] = diverged_ = true;
  eliminate(present_, channel, &on_covariance_);
  variances(present_.filters, present_.on_reference, expected_);
  variances(present_.filters, on_covariance_, ratios_);
  ratios_ /= expected_;
}

}  // namespace geobci::detail
