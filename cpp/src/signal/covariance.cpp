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

}  // namespace

void covariances(const Epochs& epochs, const CovarianceSettings& settings, double* out) {
  const Index n = epochs.channels, times = epochs.times;
  if (n < 1 || times < 2)
    refuse("An epoch needs at least 1 channel and 2 samples, but these have ", n, " and ", times,
           ". Epochs are shaped (n_epochs, n_channels, n_times).");
  parallel_for(epochs.count, double(n * times) * double(n + 30), [&]() -> Task {
    return [&, samples = Padded(times, n), zero = Padded(1, n), covariance = Padded(n),
            shrinkage = Shrinkage(n, settings)](Index i) mutable {
      kernels().center_epoch(samples, epochs.data + i * n * times);
      symmetric_product(covariance, samples, samples);
      if (!shrinkage.apply(covariance, samples, zero.row(0))) refuse_epoch(epochs, i);
      covariance.copy_to(out + i * n * n);
    };
  });
}

}  // namespace geobci
