#include "whole_cap/cap_monitor.hpp"

#include "linalg/functions.hpp"

namespace geobci::detail {
namespace {

constexpr double kLoose = 6;  // see CommonMode::measure; half of it keeps a reference loose
constexpr double kSuspectSeconds = 1.5, kLooseSeconds = 3, kQuietSeconds = 3;
constexpr double kCapLeak = 1;        // a blink looks the same, but there are gaps between blinks
constexpr Index kFewestChannels = 4;  // with fewer, one noisy channel passes for the reference
constexpr double kFaded = 0.1;        // of a channel's variance to the reference's
/// Mean squares of correlations. EEG in another unit is faint too, but stays correlated.
constexpr double kUnrelated = 0.25, kLeastCorrelation = 0.1;
constexpr double kNoEegSeconds = 1;

template <class Covariance>
double mean_square_correlation(const Covariance& covariance, const ChannelFlags& bad) {
  double sum = 0, pairs = 0;
  for (Index i = 0; i < bad.size(); ++i)
    for (Index j = 0; !bad[i] && j < i; ++j) {
      const double square =
          covariance(i, j) / covariance(i, i) * covariance(i, j) / covariance(j, j);
      if (!bad[j] && std::isfinite(square)) sum += square, ++pairs;
    }
  return pairs > 0 ? sum / pairs : 0;
}

}  // namespace

CapMonitor::CapMonitor(const Matrix& reference, double rate, Index window, Index hop)
    : step_(double(hop) / rate),
      window_(double(window) / rate),
      frame_(function_of(Function::kInverseSqrt, Stack(reference, "The reference"))),
      variances_(reference.diagonal()),
      correlation_(mean_square_correlation(reference, ChannelFlags::Zero(reference.rows()))),
      bad_(ChannelFlags::Zero(reference.rows())),
      ignored_(bad_),
      common_(reference.rows()),
      sums_(Eigen::ArrayXd::Zero(Index(std::clamp(rate, 64.0, 4096.0)))) {
  distrust(bad_);
}

void CapMonitor::distrust(const ChannelFlags& bad) {
  bad_ = bad;
  // No channel is cleared while the stream is lifeless, so a few must not speak for all of it.
  ignored_ = bad && ChannelFlags::Constant(bad.size(), 2 * bad.count() < bad.size());
  if (bad.size() - bad.count() >= kFewestChannels) return common_.look_from(frame_, bad);
  loose_ = false, evidence_ = 0;
}

void CapMonitor::feed(const Padded& samples, Index count) {
  const bool whole = !ignored_.any();
  for (Index i = 0; i < count; ++i) {
    const Eigen::Map<const Eigen::ArrayXd> sample(samples.row(i), bad_.size());
    double sum = whole ? sample.sum() : 0;
    if (!whole || !std::isfinite(sum))
      sum = (sample.isFinite() && !ignored_).select(sample, 0.0).sum();
    sums_[fed_++ % sums_.size()] = sum;
  }
}

// A packet of up to half the ring, over and over. A value that is held is a packet of one.
bool CapMonitor::repeats() const {
  const Index size = sums_.size(), last = (fed_ + size - 1) % size;
  const auto ago = [&](Index i) { return sums_[last - i + (i > last ? size : 0)]; };
  for (Index period = 1; period <= size / 2; ++period) {
    const Index needed = std::max(period, size / 4);
    if (period + needed > fed_) break;
    Index same = 0;
    while (same < needed && ago(same) == ago(same + period)) ++same;
    if (same == needed) return true;
  }
  return false;
}

bool CapMonitor::is_noise_floor(const Padded& covariance) const {
  const Index faint =
      (!ignored_ && covariance.view().diagonal().array() < kFaded * variances_).count();
  return 4 * faint >= 3 * (!ignored_).count() && correlation_ > kLeastCorrelation &&
         mean_square_correlation(covariance.view(), ignored_) < kUnrelated * correlation_;
}

void CapMonitor::judge(Padded& covariance) {
  if (repeats() || is_noise_floor(covariance)) {
    dead_for_ += step_, spoiled_for_ = window_;
    return;
  }
  spoiled_for_ = std::max(0.0, spoiled_for_ - step_);
  if (lifeless()) return;
  dead_for_ = 0;
  if (bad_.size() - bad_.count() >= kFewestChannels) weigh_reference(covariance);
}

void CapMonitor::weigh_reference(Padded& covariance) {
  const double excess = common_.measure(covariance);
  if (!(excess > 0 && std::isfinite(excess))) return;
  const bool noisy = loose_ ? excess > kLoose / 2 : excess > kLoose && common_.is_even();
  if (noisy || loose_) common_.level(covariance);
  calm_ = noisy ? 0 : calm_ + step_;
  const double gained = noisy ? std::min(step_, kLooseSeconds / 2) : -kCapLeak * step_;
  evidence_ = loose_ ? 0 : std::max(0.0, evidence_ + gained);
  loose_ = loose_ ? calm_ < kQuietSeconds : evidence_ >= kLooseSeconds;
}

bool CapMonitor::dead() const { return dead_for_ >= kNoEegSeconds; }

bool CapMonitor::suspicious() const {
  return lifeless() || (!loose_ && evidence_ > kSuspectSeconds);
}

void CapMonitor::restart() {
  fed_ = 0;
  dead_for_ = spoiled_for_ = evidence_ = 0;
}

void CapMonitor::transfer(const Archive& archive) {
  archive.samples("sums", sums_);
  archive.number("fed", fed_);
  archive.number("dead_for", dead_for_);
  archive.number("spoiled_for", spoiled_for_, 0, window_);
  archive.number("evidence", evidence_);
  archive.number("calm", calm_);
  archive.number("loose", loose_, 0, 1);
}

}  // namespace geobci::detail
