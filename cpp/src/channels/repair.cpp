#include "channels/repair.hpp"

#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

constexpr double kLeastContrast = 0.15;  // of a squared distance, so two fifths of the distance
constexpr double kMeanSeconds = 120, kPriorSeconds = 5;

const RepairSettings& checked(const RepairSettings& settings, Index channels, Index bands) {
  if (Index(settings.references.size()) != bands)
    refuse("Repairing channels needs one reference for each band.");
  for (const Matrix& reference : settings.references)
    require_shape(reference, channels, channels, "reference for repairs");
  if (!(settings.rate > 0 && std::isfinite(settings.rate)))
    refuse("Repairing channels needs the stream's rate in Hz, not ", settings.rate, ".");
  if (!(settings.limit >= 0 && settings.limit < 1))
    refuse("The share of bad channels must be at least 0 and below 1, not ", settings.limit, ".");
  return settings;
}

}  // namespace

ChannelRepair::ChannelRepair(const RepairSettings& settings, Index channels, Index bands,
                             Windowing windowing, Index decimation, Index most_samples)
    : most_bad_(Index(checked(settings, channels, bands).limit * double(channels) + 1e-9)),
      common_(channels),
      contrasts_(settings, channels),
      regression_(channels),
      least_weight_(
          std::min(1.0, double(windowing.hop * decimation) / settings.rate / kMeanSeconds)),
      windows_(kPriorSeconds / kMeanSeconds / least_weight_),
      to_variance_(bands, 1 / double(windowing.window)),
      total_(channels),
      frame_(channels),
      workspace_(channels),
      excluded_(ChannelFlags::Zero(channels)),
      bad_(excluded_),
      doubted_(excluded_) {
  Matrix sum = Matrix::Zero(channels, channels);
  for (const Matrix& reference : settings.references) {
    sum += reference;
    means_.emplace_back(Matrix(reference / reference.trace()));
  }
  if (!settings.automatic) return;
  monitor_.emplace(sum, settings.rate, windowing.hop * decimation, most_samples);
  cap_.emplace(sum, settings.rate, windowing.window * decimation, windowing.hop * decimation);
}

void ChannelRepair::exclude(const std::vector<Index>& channels) {
  for (const Index channel : channels)
    if (channel < 0 || channel >= bad_.size())
      refuse("Channel ", channel, " cannot be excluded, since ", bad_.size(), " are decoded.");
  excluded_.setZero();
  for (const Index channel : channels) excluded_[channel] = true;
  update();
}

Fault ChannelRepair::fault(Index channel) const {
  if (excluded_[channel]) return Fault::kExcluded;
  return monitor_ ? monitor_->fault(channel) : Fault::kNone;
}

void ChannelRepair::update() {
  for (Index c = 0; c < bad_.size(); ++c) bad_[c] = fault(c) != Fault::kNone;
  repairing_ = bad_.any();
  if (monitor_) monitor_->distrust(bad_), cap_->distrust(bad_);
  halt_ = Halt::kNone;
  if (bad_.count() > most_bad_ || bad_.all()) {
    halt_ = Halt::kTooManyBad;
  } else if (repairing_ && contrasts_.kept_without(bad_) < kLeastContrast) {
    halt_ = Halt::kClassesAlike;
  }
}

bool ChannelRepair::examine(const std::vector<simd::Block>& scatters) {
  if (!monitor_) return false;
  kernels().combine(total_, scatters.data(), to_variance_.data(), int(scatters.size()));
  cap_->judge(total_);
  if (cap_->lifeless()) return monitor_->restart(), false;
  // An excluded channel may hold anything, even a copy of another, and must accuse none.
  for (Index c = 0; repairing_ && c < excluded_.size(); ++c)
    if (excluded_[c]) clear_channel(total_, c);
  const bool changed = monitor_->judge(total_, excluded_);
  if (changed) update();
  for (Index c = 0; c < bad_.size(); ++c) doubted_[c] = monitor_->doubts(c) && !bad_[c];
  return changed;
}

const Padded* ChannelRepair::repaired(Index band, SlidingCovariance& window) {
  if (source_) {
    source_(band, frame_);
  } else {
    frame_ = means_[band];
    if (!workspace_.apply(Function::kInverseSqrt, frame_)) return nullptr;
  }
  const auto fill = [&](Padded& covariance) {
    return (!loose() || common_.fill(covariance)) &&
           (!repairing_ || regression_.fill(covariance, bad_, frame_));
  };
  if (!loose()) return window.shrink(bad_, fill);
  common_.look_from(frame_, bad_);
  // Before the shrinkage, whose target the noise would raise above the EEG's small eigenvalues.
  return window.shrink(bad_, fill, window.alter([&](Padded& scatter) { common_.remove(scatter); }));
}

void ChannelRepair::adapt(const std::vector<const Padded*>& covariances) {
  if (source_ || !monitor_ || repairing()) return;
  const double weight = std::max(least_weight_, 1 / (++windows_ + 1));
  for (std::size_t band = 0; band < means_.size(); ++band) {
    const Padded& covariance = *covariances[band];
    combine(means_[band], {1 - weight, weight / covariance.view().trace()},
            {means_[band], covariance});
  }
}

void ChannelRepair::restart() {
  if (monitor_) monitor_->restart(), cap_->restart();
}

// A state may come from a decoder that did not repair, or go to one.
void ChannelRepair::transfer(const Archive& archive) {
  if (archive.restores() ? archive.holds_any() : monitor_ || repairing_) {
    Eigen::ArrayXd excluded = excluded_.cast<double>();
    archive.matrix("excluded", excluded);
    excluded_ = excluded != 0;
  }
  const Archive monitor = archive.scope("monitor");
  if (monitor_ && (!archive.restores() || monitor.holds_any())) {
    monitor_->transfer(monitor);
    monitor.number("averaged", windows_);
    for (std::size_t band = 0; !source_ && band < means_.size(); ++band)
      monitor.scope("band", band).matrix("mean", means_[band].view());
  }
  const Archive cap = archive.scope("cap");
  if (cap_ && (!archive.restores() || cap.holds_any())) cap_->transfer(cap);
  if (archive.restores()) update();
}

}  // namespace geobci::detail
