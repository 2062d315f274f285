#include "features/frontend.hpp"

#include <numeric>
#include <utility>

namespace geobci::detail {
namespace {

std::vector<Index> all_channels(const SignalSettings& signal) {
  std::vector<Index> channels(signal.stream_channels);
  std::iota(channels.begin(), channels.end(), 0);
  return channels;
}

std::vector<Index> used_channels(const SignalSettings& signal) {
  if (signal.stream_channels < 1)
    refuse("The stream needs at least one channel, not ", signal.stream_channels, ".");
  if (signal.decimation < 1)
    refuse("The decimation must be at least 1, not ", signal.decimation, ".");
  if (signal.bands.empty()) refuse("The decoder needs at least one frequency band.");
  const std::vector<Index> channels =
      signal.channels.empty() ? all_channels(signal) : signal.channels;
  for (const Index channel : channels)
    if (channel != kAbsentChannel && (channel < 0 || channel >= signal.stream_channels))
      refuse("Channel ", channel, " is selected, but the stream has ", signal.stream_channels, ".");
  if (signal.gate_channels < 0 || signal.gate_channels >= Index(channels.size()))
    refuse("Of ", channels.size(), " channels, ", signal.gate_channels,
           " cannot be for the gates alone.");
  return channels;
}

}  // namespace

Frontend::Frontend(const SignalSettings& signal, const std::vector<GateSettings>& gates,
                   const std::optional<RepairSettings>& repair)
    : stream_channels_(signal.stream_channels),
      decimation_(signal.decimation),
      channels_(used_channels(signal)),
      takes_all_(Index(channels_.size()) == stream_channels_ && channels_ == all_channels(signal)),
      windowing_{signal.window * signal.decimation, signal.hop * signal.decimation},
      piece_(kPiece, Index(channels_.size())),
      filtered_(kPiece, piece_.cols() - signal.gate_channels) {
  const Windowing decimated{signal.window, signal.hop};
  for (std::size_t c = 0; c < channels_.size(); ++c) {
    if (channels_[c] != kAbsentChannel) continue;
    absent_.push_back(Index(c));
    channels_[c] = 0;  // any column will do for the copy, which `feed` overwrites
  }
  if (signal.prefilter.rows() > 0) prefilter_.emplace(signal.prefilter, piece_.cols());
  for (const Matrix& sections : signal.bands)
    bands_.push_back({Cascade(sections, channels()), {channels(), decimated, signal.covariance}});
  for (const GateSettings& gate : gates)
    gates_.push_back(
        std::visit([&](const auto& g) { return make_gate(g, {piece_.cols(), decimated}); }, gate));
  if (repair) repair_.emplace(*repair, channels(), bands(), decimated, decimation_, kPiece);
  scatters_.resize(bands_.size());
  window_.covariances.resize(bands_.size());
  window_.faults.resize(channels());
  window_.gates.resize(gates_.size());
  restart();
}

void Frontend::feed(Index count) {
  settle();
  const auto sample = [&](Index i) {
    return Eigen::Map<const Eigen::ArrayXd>(piece_.row(i), channels());
  };
  for (const Index c : absent_) piece_.view().col(c).head(count).setConstant(std::nan(""));
  if (seen_ > 0) movement_ += (sample(0) - previous_).abs();
  for (Index i = 1; i < count; ++i) movement_ += (sample(i) - sample(i - 1)).abs();
  previous_ = sample(count - 1);
  if (repair_) repair_->feed(piece_, count);

  if (prefilter_) prefilter_->filter(piece_.band(0, count));
  const Index kept = decimation_ > 1 ? decimate(count) : count;
  seen_ += count;
  for (Band& band : bands_) {
    band.filter.filter(filtered_.band(0, kept), piece_);
    band.covariance.append(filtered_.band(0, kept));
  }
  for (const auto& gate : gates_) gate->feed(piece_, kept);
}

Index Frontend::decimate(Index count) {
  Index kept = 0;
  for (Index i = decimation_ - 1 - Index(seen_ % decimation_); i < count; i += decimation_)
    piece_.view().row(kept++) = piece_.view().row(i);
  return kept;
}

const Window& Frontend::close_window() {
  const Index elapsed = seen_ == windowing_.window ? windowing_.window : windowing_.hop;
  still_ = (movement_ == 0).select(still_ + double(elapsed), 0.0);
  mean_changes_ = movement_ / double(elapsed);
  movement_.setZero();

  window_.end = seen_;
  estimate_covariances();
  const double still =
      window_.repaired ? repair_->bad().select(0.0, still_).maxCoeff() : still_.maxCoeff();
  window_.sound = window_.has_covariances && still < double(windowing_.window) &&
                  !(repair_ && repair_->lifeless());
  window_.artifact = window_.sound && !(repair_ && repair_->unsafe()) ? 0 : 1;
  for (std::size_t g = 0; g < gates_.size(); ++g) {
    window_.gates[g] = std::fmin(gates_[g]->probability(), 1.0);  // NaN closes the gate
    window_.artifact = std::max(window_.artifact, window_.gates[g]);
  }
  return window_;
}

void Frontend::estimate_covariances() {
  for (Index b = 0; b < bands(); ++b) scatters_[b] = bands_[b].covariance.scatter();
  if (repair_ && repair_->examine(scatters_)) hide_bad_channels();
  window_.repaired = repair_ && repair_->repairing();
  for (Index c = 0; window_.repaired && c < channels(); ++c)
    window_.faults[c] = fault(c) == Fault::kNone && repair_->loose() ? Fault::kReference : fault(c);
  window_.has_covariances = true;
  for (Index b = 0; b < bands(); ++b) {
    SlidingCovariance& band = bands_[b].covariance;
    window_.covariances[b] = window_.repaired ? repair_->repaired(b, band) : band.shrink();
    window_.has_covariances &= window_.covariances[b] != nullptr;
  }
}

void Frontend::hide_bad_channels() {
  for (const auto& gate : gates_) gate->ignore(repair_->bad());
}

void Frontend::exclude(const std::vector<Index>& channels) {
  settle();
  if (!repair_ && channels.empty()) return;
  if (!repair_) refuse("This decoder cannot repair a channel. Give it RepairSettings.");
  repair_->exclude(channels);
  hide_bad_channels();
}

void Frontend::settle() {
  for (Band& band : bands_) band.covariance.settle();
  if (!std::exchange(gates_unsettled_, false)) return;
  if (repair_)
    for (const auto& gate : gates_) gate->doubt(repair_->doubted());
  if (!window_.sound) return;
  for (const auto& gate : gates_) gate->adapt(window_.clean());
  if (repair_ && window_.clean()) repair_->adapt(window_.covariances);
}

void Frontend::restart() {
  settle();
  seen_ = 0;
  for (Eigen::ArrayXd* array : {&previous_, &movement_, &still_, &mean_changes_})
    array->setZero(channels());
  if (prefilter_) prefilter_->reset();
  for (Band& band : bands_) {
    band.filter.reset();
    band.covariance.reset();
  }
  for (const auto& gate : gates_) gate->restart();
  if (repair_) repair_->restart();
}

std::vector<Index> Frontend::flat_channels() const {
  std::vector<Index> flat;
  for (Index c = 0; c < channels(); ++c)
    if (still_[c] >= double(windowing_.window)) flat.push_back(c);
  return flat;
}

double Frontend::level() const {
  std::vector<double> live;
  for (const double change : mean_changes_)
    if (change > 0 && std::isfinite(change)) live.push_back(change);
  std::sort(live.begin(), live.end());
  return live.empty() ? 0 : live[live.size() / 2];
}

void Frontend::transfer(const Archive& archive) {
  settle();
  archive.number("samples", seen_);
  archive.samples("previous", previous_);
  archive.samples("movement", movement_);
  archive.matrix("still", still_);
  if (repair_) {
    repair_->transfer(archive.scope("channels"));
    if (archive.restores()) hide_bad_channels();
  }
  if (prefilter_) prefilter_->transfer(archive);
  for (std::size_t b = 0; b < bands_.size(); ++b) {
    bands_[b].filter.transfer(archive.scope("band", b));
    bands_[b].covariance.transfer(archive.scope("band", b));
  }
  for (std::size_t g = 0; g < gates_.size(); ++g) gates_[g]->transfer(archive.scope("gate", g));
}

}  // namespace geobci::detail
