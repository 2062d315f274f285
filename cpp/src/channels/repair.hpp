// The front end's stage for failed electrodes: which are bad, whether decoding can go on, and the
// covariances without them.
#pragma once

#include <functional>
#include <optional>

#include "channels/contrasts.hpp"
#include "channels/monitor.hpp"
#include "channels/regression.hpp"
#include "geometry/moving_mean.hpp"
#include "signal/sliding_covariance.hpp"
#include "whole_cap/cap_monitor.hpp"

namespace geobci::detail {

class ChannelRepair {
 public:
  /// Writes a frame F for a band, where F F' is the inverse of the reference to repair from.
  using FrameSource = std::function<void(Index band, Padded& frame)>;

  /// `windowing` counts samples after the decimation.
  ChannelRepair(const RepairSettings& settings, Index channels, Index bands, Windowing windowing,
                Index decimation, Index most_samples);

  /// Without this, the references are running means of the stage's own.
  void repair_from(FrameSource source) { source_ = std::move(source); }
  /// Replaces the channels that are excluded by hand.
  void exclude(const std::vector<Index>& channels);

  void feed(const Padded& samples, Index count) {
    if (!monitor_) return;
    monitor_->feed(samples, count);
    cap_->feed(samples, count);
  }
  /// From each band's scatter of a window. True if `bad` has changed.
  bool examine(const std::vector<simd::Block>& scatters);
  /// While `repairing`: a band's covariance without the bad channels and a loose reference's noise.
  const Padded* repaired(Index band, SlidingCovariance& window);
  /// To a clean window.
  void adapt(const std::vector<const Padded*>& covariances);
  void restart();
  void transfer(const Archive& archive);

  const ChannelFlags& bad() const { return bad_; }
  /// Those that may turn out to have been bad in the last window.
  const ChannelFlags& doubted() const { return doubted_; }
  bool repairing() const { return repairing_ || loose(); }
  bool loose() const { return cap_ && cap_->loose(); }
  /// Whether the last window holds samples that are no EEG.
  bool lifeless() const { return cap_ && cap_->lifeless(); }
  Fault fault(Index channel) const;
  Halt halt() const { return cap_ && cap_->dead() ? Halt::kNoEeg : halt_; }
  /// Whether the last window may neither send a command nor be learned from.
  bool unsafe() const {
    return halt_ != Halt::kNone || (monitor_ && (monitor_->suspicious() || cap_->suspicious()));
  }

 private:
  void update();

  Index most_bad_;
  std::optional<ChannelMonitor> monitor_;
  std::optional<CapMonitor> cap_;  // whenever there is a monitor
  CommonMode common_;
  Contrasts contrasts_;
  Regression regression_;
  FrameSource source_;
  std::vector<Padded> means_;  // of unit trace
  double least_weight_, windows_;
  std::vector<double> to_variance_;
  Padded total_, frame_;
  Workspace workspace_;
  ChannelFlags excluded_, bad_, doubted_;
  bool repairing_ = false;
  Halt halt_ = Halt::kNone;
};

}  // namespace geobci::detail
