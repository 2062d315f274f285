#include "online/frontend.hpp"

#include <numeric>

namespace geobci::detail {
namespace {

std::vector<Index> used_channels(const SignalSettings& signal) {
  if (signal.stream_channels < 1)
    refuse("The stream needs at least one channel, not ", signal.stream_channels, ".");
  if (signal.decimation < 1)
    refuse("The decimation must be at least 1, not ", signal.decimation, ".");
  if (signal.bands.empty()) refuse("The decoder needs at least one frequency band.");
  std::vector<Index> channels = signal.channels;
  if (channels.empty()) {
    channels.resize(signal.stream_channels);
    std::iota(channels.begin(), channels.end(), 0);
  }
  for (const Index channel : channels)
    if (channel < 0 || channel >= signal.stream_channels)
      refuse("Channel ", channel, " is selected, but the stream has ", signal.stream_channels, ".");
  if (signal.gate_channels < 0 || signal.gate_channels >= Index(channels.size()))
    refuse("Of ", channels.size(), " channels, ", signal.gate_channels,
           " cannot be for the gates alone.");
  return channels;
}

}  // namespace

Frontend::Frontend(const SignalSettings& signal, const std::vector<GateSettings>& gates)
    : stream_channels_(signal.stream_channels),
      decimation_(signal.decimation),
      channels_(used_channels(signal)),
      windowing_{signal.window * signal.decimation, signal.hop * signal.decimation},
      piece_(kPiece, Index(channels_.size())),
      filtered_(kPiece, piece_.cols() - signal.gate_channels) {
  const Windowing decimated{signal.window, signal.hop};
  if (signal.prefilter.rows() > 0) prefilter_.emplace(signal.prefilter, piece_.cols());
  for (const Matrix& sections : signal.bands)
    bands_.push_back({Cascade(sections, channels()), {channels(), decimated, signal.covariance}});
  for (const GateSettings& gate : gates)
    gates_.push_back(
        std::visit([&](const auto& g) { return make_gate(g, {piece_.cols(), decimated}); }, gate));
  window_.covariances.resize(bands_.size());
  window_.gates.resize(gates_.size());
  restart();
}

void Frontend::feed(Index count) {
  const auto sample = [&](Index i) {
    return Eigen::Map<const Eigen::ArrayXd>(piece_.row(i), channels());
  };
  if (seen_ > 0) movement_ += (sample(0) - previous_).abs();
  for (Index i = 1; i < count; ++i) movement_ += (sample(i) - sample(i - 1)).abs();
  previous_ = sample(count - 1);

  if (prefilter_) prefilter_->filter(piece_.band(0, count));
  const Index kept = decimation_ > 1 ? decimate(count) : count;
  seen_ += count;
  for (Band& band : bands_) {
    filtered_.view().topRows(kept) = piece_.view().topLeftCorner(kept, channels());
    band.filter.filter(filtered_.band(0, kept));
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
  movement_.setZero();

  window_.end = seen_;
  window_.has_covariances = true;
  for (std::size_t b = 0; b < bands_.size(); ++b) {
    window_.covariances[b] = bands_[b].covariance.covariance();
    window_.has_covariances &= window_.covariances[b] != nullptr;
  }
  window_.sound = window_.has_covariances && still_.maxCoeff() < double(windowing_.window);
  window_.artifact = window_.sound ? 0 : 1;
  for (std::size_t g = 0; g < gates_.size(); ++g) {
    window_.gates[g] = std::fmin(gates_[g]->probability(), 1.0);  // NaN closes the gate
    window_.artifact = std::max(window_.artifact, window_.gates[g]);
  }
  return window_;
}

void Frontend::adapt_gates() {
  if (!window_.sound) return;
  for (const auto& gate : gates_) gate->adapt(window_.clean());
}

void Frontend::restart() {
  seen_ = 0;
  for (Eigen::ArrayXd* array : {&previous_, &movement_, &still_}) array->setZero(channels());
  if (prefilter_) prefilter_->reset();
  for (Band& band : bands_) {
    band.filter.reset();
    band.covariance.reset();
  }
  for (const auto& gate : gates_) gate->restart();
}

std::vector<Index> Frontend::flat_channels() const {
  std::vector<Index> flat;
  for (Index c = 0; c < channels(); ++c)
    if (still_[c] >= double(windowing_.window)) flat.push_back(c);
  return flat;
}

void Frontend::transfer(const Archive& archive) {
  archive.number("samples", seen_);
  archive.samples("previous", previous_);
  archive.samples("movement", movement_);
  archive.matrix("still", still_);
  if (prefilter_) prefilter_->transfer(archive);
  for (std::size_t b = 0; b < bands_.size(); ++b) {
    bands_[b].filter.transfer(archive.scope("band", b));
    bands_[b].covariance.transfer(archive.scope("band", b));
  }
  for (std::size_t g = 0; g < gates_.size(); ++g) gates_[g]->transfer(archive.scope("gate", g));
}

}  // namespace geobci::detail
