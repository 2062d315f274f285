// From raw chunks to windows: their covariance in each band, and what the gates make of them.
#pragma once

#include "channels/repair.hpp"
#include "features/gate.hpp"
#include "geobci/decoder.hpp"
#include "linalg/interruption.hpp"

namespace geobci::detail {

constexpr double kGated = 0.5;

struct Window {
  std::int64_t end = 0;  // in the stream's own samples
  Bands covariances;
  bool has_covariances = false;
  bool sound = false;  // and no channel is flat, unless it is repaired
  bool repaired = false;
  std::vector<Fault> faults;  // each channel's, if it is repaired
  std::vector<double> gates;
  double artifact = 1;

  bool clean() const { return artifact < kGated; }
};

class Frontend {
 public:
  Frontend(const SignalSettings& signal, const std::vector<GateSettings>& gates,
           const std::optional<RepairSettings>& repair = std::nullopt);

  /// Calls on_window(const Window&) for each window that the chunk completes.
  template <class Scalar, class OnWindow>
  void push(const Chunk<Scalar>& chunk, OnWindow on_window) {
    require_width(chunk.rows(), chunk.cols(), stream_channels_);
    for (Index first = 0; first < chunk.rows();) {
      const Index to_end = Index(windowing_.next_end(seen_) - seen_);
      const Index count = std::min({chunk.rows() - first, kPiece, to_end});
      for (Index i = 0; i < count; ++i) {
        const Scalar* in = chunk.row(first + i).data();
        if (takes_all_) {
          convert(in, stream_channels_, piece_.row(i));
        } else {
          for (std::size_t c = 0; c < channels_.size(); ++c) piece_.row(i)[c] = in[channels_[c]];
        }
      }
      feed(count);
      first += count;
      if (count == to_end) on_window(close_window());
      if (first < chunk.rows()) interruption_point();
    }
  }

  /// To the window just completed. It takes effect by the next sample.
  void adapt_gates() { gates_unsettled_ = true; }
  /// Does now what the last window has left to be done before the next sample.
  void settle();
  /// See Decoder::exclude.
  void exclude(const std::vector<Index>& channels);
  void restart();
  void transfer(const Archive& archive);

  Index channels() const { return filtered_.cols(); }
  Index bands() const { return Index(bands_.size()); }
  Index gates() const { return Index(gates_.size()); }
  std::int64_t samples() const { return seen_; }
  /// In the stream's own samples.
  Index window_length() const { return windowing_.window; }
  Index windows_in(Index samples) const {
    return Index(windowing_.completed(seen_ + samples) - windowing_.completed(seen_));
  }
  std::vector<Index> flat_channels() const;
  /// See Decoder::level.
  double level() const;
  /// Null without RepairSettings.
  ChannelRepair* repair() { return repair_ ? &*repair_ : nullptr; }
  Fault fault(Index channel) const { return repair_ ? repair_->fault(channel) : Fault::kNone; }

 private:
  struct Band {
    Cascade filter;
    SlidingCovariance covariance;
  };

  void feed(Index count);
  Index decimate(Index count);
  const Window& close_window();
  void estimate_covariances();
  void hide_bad_channels();

  Index stream_channels_, decimation_;
  std::vector<Index> channels_, absent_;
  bool takes_all_;  // of the stream's channels, in their order
  Windowing windowing_;
  std::int64_t seen_ = 0;
  Padded piece_, filtered_;
  std::optional<Cascade> prefilter_;
  std::vector<Band> bands_;
  std::vector<std::unique_ptr<Gate>> gates_;
  /// For each channel: its last value, how much it changed since the last window ended, and for
  /// how many samples before that it had not changed.
  Eigen::ArrayXd previous_, movement_, still_;
  Eigen::ArrayXd mean_changes_;  // between two samples, over the last step
  std::optional<ChannelRepair> repair_;
  std::vector<simd::Block> scatters_;
  Window window_;
  bool gates_unsettled_ = false;
};

}  // namespace geobci::detail
