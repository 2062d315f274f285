#include "geobci/covariance.hpp"

#include "linalg/checks.hpp"
#include "linalg/errors.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "signal/shrinkage.hpp"

namespace geobci {

using namespace detail;

namespace {

[[noreturn]] void refuse_epoch(const Epochs& epochs, Index i) {
  const Eigen::Map<const Matrix> epoch(epochs.data + i * epochs.channels * epochs.times,
                                       epochs.channels, epochs.times);
  const std::string label = "epochs[" + std::to_string(i) + "]";
  for (Index c = 0; c < epochs.channels; ++c)
    if (!epoch.row(c).allFinite())
      refuse(label, " contains NaN or infinity in channel ", c, ". Drop or repair that epoch.");
  if ((epoch.rowwise().maxCoeff() - epoch.rowwise().minCoeff()).maxCoeff() < 1)
    refuse(label, " is flat in every channel, so it has no covariance. Drop that epoch.");
  refuse_overflow(label);
}

class EpochEstimator {
 public:
  EpochEstimator(const Epochs& epochs, const CovarianceSettings& settings)
      : epochs_(epochs),
        samples_(epochs.times, epochs.channels),
        means_(1, epochs.channels),
        zero_(means_),
        covariance_(epochs.channels),
        shrinkage_(epochs.channels, settings) {}

  const Padded& estimate(Index i) {
    const Index times = epochs_.times, extent = epochs_.channels * times;
    const double* data = epochs_.data + i * extent;
    const simd::Block epoch{const_cast<double*>(data), epochs_.channels, times, times};
    Lookahead next{data + extent, data + (i + 1 < epochs_.count ? 2 : 1) * extent};
    kernels().epoch_means(means_.row(0), epoch);
    const auto center = [&](Index first, Index place) {
      const simd::Block slab = samples_.band(place, std::min(simd::kEpochSlab, times - first));
      return std::pair(slab, kernels().center_epoch(slab, epoch, first, means_.row(0)));
    };
    double fourth = 0;
    for (Index first = 0; first < times; first += simd::kEpochSlab) {
      const auto [slab, part] = center(first, 0);  // all in one place, which stays in cache
      kernels().multiply(covariance_, slab, slab,
                         {Shape::kLower, Shape::kFull, Shape::kFull, first > 0, &next});
      fourth += part;
    }
    mirror(covariance_);
    if (!shrinkage_.content_with(fourth))
      for (Index first = 0; first < times; first += simd::kEpochSlab) center(first, first);
    if (!shrinkage_.apply(covariance_, samples_, zero_.row(0), fourth)) refuse_epoch(epochs_, i);
    return covariance_;
  }

 private:
  const Epochs& epochs_;
  Padded samples_, means_, zero_, covariance_;
  Shrinkage shrinkage_;
};

}  // namespace

void covariances(const Epochs& epochs, const CovarianceSettings& settings, double* out) {
  const Index n = epochs.channels, times = epochs.times;
  if (n < 1 || times < 2)
    refuse("An epoch needs at least 1 channel and 2 samples, but these have ", n, " and ", times,
           ". Epochs are shaped (n_epochs, n_channels, n_times).");
  parallel_for(epochs.count, double(n * times) * double(n + 30), [&]() -> Task {
    return [&, estimator = EpochEstimator(epochs, settings)](Index i) mutable {
      estimator.estimate(i).copy_to(out + i * n * n);
    };
  });
}

}  // namespace geobci
