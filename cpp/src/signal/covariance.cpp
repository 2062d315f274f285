#include "geobci/covariance.hpp"

#include "linalg/checks.hpp"
#include "linalg/errors.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "signal/shrinkage.hpp"

namespace geobci {

using namespace detail;

namespace {

[[noreturn]] void refuse_epoch(const Eigen::Map<const Matrix>& epoch, const std::string& label) {
  for (Index c = 0; c < epoch.rows(); ++c)
    if (!epoch.row(c).allFinite())
      refuse(label, " contains NaN or infinity in channel ", c, ". Drop or repair that epoch.");
  if ((epoch.rowwise().maxCoeff() - epoch.rowwise().minCoeff()).maxCoeff() < 1)
    refuse(label, " is flat in every channel, so it has no covariance. Drop that epoch.");
  refuse_overflow(label);
}

/// Works in Real, on epochs and results of the type Stored.
template <class Real, class Stored>
class EpochEstimator {
 public:
  EpochEstimator(const EpochsOf<Stored>& epochs, const CovarianceSettings& settings, Stored* out)
      : epochs_(epochs),
        names_(nullptr, epochs.count, epochs.channels, "epochs"),
        out_(out),
        samples_(epochs.times, epochs.channels),
        means_(1, epochs.channels),
        zero_(means_),
        covariance_(epochs.channels),
        shrinkage_(epochs.channels, settings) {}

  /// False if the epoch needs double precision.
  bool operator()(Index i) {
    const Index n = epochs_.channels, times = epochs_.times, extent = n * times;
    const Stored* stored = epochs_.data + i * extent;
    const Block epoch{samples_of(stored, extent), n, times, times};
    Lookahead next{stored + extent, stored + (i + 1 < epochs_.count ? 2 : 1) * extent};
    kernels<Real>().epoch_means(means_.row(0), epoch);
    const Real scale = scale_for(epoch);
    const auto center = [&](Index first, Index place) {
      const Block slab = samples_.band(place, std::min(simd::kEpochSlab, times - first));
      return std::pair(slab,
                       kernels<Real>().center_epoch(slab, epoch, first, means_.row(0), scale));
    };
    double fourth = 0;
    for (Index first = 0; first < times; first += simd::kEpochSlab) {
      const auto [slab, part] = center(first, 0);  // all in one place, which stays in cache
      kernels<Real>().multiply(covariance_, slab, slab,
                               {Shape::kLower, Shape::kFull, Shape::kFull, first > 0, &next});
      fourth += part;
    }
    if (kIsSingle<Real> && !(fourth > 1e-20 && fourth * double(times) < 1e36)) return false;
    mirror(covariance_);
    if (!shrinkage_.content_with(fourth))
      for (Index first = 0; first < times; first += simd::kEpochSlab) center(first, first);
    if (!shrinkage_.apply(covariance_, samples_, zero_.row(0), fourth)) {
      if constexpr (!kIsSingle<Real>) refuse_epoch({epoch.data, n, times}, names_.label(i));
      return false;
    }
    if (scale != 1 && !shrinkage_.normalizes())
      combine(covariance_, {1 / (double(scale) * scale)}, {covariance_});
    return store(covariance_, out_ + i * n * n, names_, i);
  }

 private:
  using Block = simd::BlockOf<Real>;

  Real* samples_of(const Stored* stored, [[maybe_unused]] Index count) {
    if constexpr (std::is_same_v<Real, Stored>) {
      return const_cast<Real*>(stored);
    } else {
      widened_.assign(stored, stored + count);
      return widened_.data();
    }
  }

  /// So that the fourth powers of volts and teslas do not vanish in a float.
  Real scale_for([[maybe_unused]] Block epoch) const {
    Real size = 0;
    for (Index c = 0; kIsSingle<Real> && c < epoch.rows; ++c)
      size = std::max(size,
                      std::abs(epoch.data[c * epoch.stride + epoch.cols / 2] - means_.row(0)[c]));
    return size > Real(1e-17) && size < Real(1e17) ? std::ldexp(Real(1), -std::ilogb(size)) : 1;
  }

  const EpochsOf<Stored>& epochs_;
  Stack names_;
  Stored* out_;
  std::vector<Real> widened_;
  PaddedOf<Real> samples_, means_, zero_, covariance_;
  ShrinkageOf<Real> shrinkage_;
};

template <class Stored>
void estimate(const EpochsOf<Stored>& epochs, const CovarianceSettings& settings, Stored* out) {
  const Index n = epochs.channels, times = epochs.times;
  if (n < 1 || times < 2)
    refuse("An epoch needs at least 1 channel and 2 samples, but these have ", n, " and ", times,
           ". Epochs are shaped (n_epochs, n_channels, n_times).");
  parallel_for(epochs.count, double(n * times) * double(n + 30), [&]() -> Task {
    return in_precision<Stored>(
        [&](auto real) { return EpochEstimator<decltype(real), Stored>(epochs, settings, out); });
  });
}

}  // namespace

void covariances(const Epochs& epochs, const CovarianceSettings& settings, double* out) {
  estimate(epochs, settings, out);
}

void single::covariances(const EpochsOf<float>& epochs, const CovarianceSettings& settings,
                         float* out) {
  estimate(epochs, settings, out);
}

}  // namespace geobci
