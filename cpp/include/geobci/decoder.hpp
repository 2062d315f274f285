// From raw EEG to class probabilities and commands.
#pragma once

#include <cstdint>
#include <map>
#include <memory>

#include "geobci/channels.hpp"
#include "geobci/classifier.hpp"
#include "geobci/commands.hpp"
#include "geobci/covariance.hpp"
#include "geobci/gates.hpp"
#include "geobci/intent.hpp"

namespace geobci {

/// select channels -> prefilter -> decimate -> a filter for each band -> sliding covariance
struct SignalSettings {
  Index stream_channels = 0;
  std::vector<Index> channels;  // the stream's columns that are used; empty for all
  Index gate_channels = 0;      // how many of the last of those only gates see
  Matrix prefilter;             // second-order sections; may be empty
  Index decimation = 1;
  std::vector<Matrix> bands;  // second-order sections
  Index window = 0, hop = 0;  // in samples after decimation
  CovarianceSettings covariance;
};

/// Between days: each band's covariances are moved so that the day's baseline lands on `target`.
struct Alignment {
  Matrix target;
  Matrix baseline;  // in force until the decoder takes another; empty to move nothing
};

struct DecoderSettings {
  SignalSettings signal;
  std::vector<Alignment> alignment;  // one a band, or none if no baseline will be taken
  ClassifierSettings classifier;
  std::vector<GateSettings> gates;
  CommandRules commands;
  std::optional<RepairSettings> repair = std::nullopt;
  std::optional<IntentSettings> intent = std::nullopt;
  /// Of the logarithms and distances. Filters, sums and all that adapts stay in double, so a state
  /// goes from one precision to the other.
  Precision precision = Precision::kDouble;
};

/// The caller's memory, with one row for each decision. `samples` and `artifact` may be null.
struct Decisions {
  double* probabilities;   // capacity by classes; uniform where a window could not be classified
  std::int64_t* samples;   // how many samples the stream had delivered when the window ended
  double* artifact;        // gated from 0.5 on; 1 for a bad channel that is not repaired
  std::int64_t* commands;  // or kNoCommand
  Index capacity;
  /// Capacity by classes, or null: the evidence of intent. Only DecoderSettings::intent writes it.
  double* intent = nullptr;
};

using DecoderState = std::map<std::string, Matrix>;

/// Use it from one thread at a time.
class Decoder {
 public:
  explicit Decoder(DecoderSettings settings);
  Decoder(Decoder&&) noexcept;
  Decoder& operator=(Decoder&&) noexcept;
  ~Decoder();

  /// Returns how many windows the chunk completed, and allocates nothing. How the stream is cut
  /// into chunks makes no difference. A chunk that is refused changes nothing.
  Index push(const Chunk<double>& chunk, const Decisions& out);
  Index push(const Chunk<float>& chunk, const Decisions& out);
  /// How many decisions the next `samples` samples will give.
  Index decisions_for(Index samples) const;

  /// When deferring, `push` returns before it adapts to the chunk's last window, so that the caller
  /// can act sooner. Then `settle`, or else the next push, does that. The output is the same.
  void defer_adaptation(bool defer);
  void settle();
  /// For recordings that are pushed in long chunks: until the next reset or restore, windows are
  /// classified on a thread of their own while the next are filtered. The output is the same, but
  /// the first pushes allocate.
  void use_second_thread();

  /// For supervised retraining: windows wholly within samples [begin, end) show this class. See
  /// Retraining::delay for when they are learned from.
  void label(int label, std::int64_t begin, std::int64_t end);
  /// Aligns the day on a resting recording, and restarts rebias from there. See check_baseline.
  void take_baseline(const Chunk<double>& rest);
  /// Repairs these places in SignalSettings::channels whatever they hold, instead of those that
  /// were excluded before. It needs DecoderSettings::repair.
  void exclude(const std::vector<Index>& channels);
  /// Replaces Effort::threshold from the next window on. It is a setting, and no part of the state.
  void set_intent_threshold(double threshold);
  /// While frozen, nothing adapts.
  void freeze(bool frozen);
  /// After a break in the stream: forgets the samples, keeps the adaptation, and counts from zero.
  void restart();
  /// Back to the state after construction.
  void reset();

  /// A decoder with the same settings that restores this goes on exactly as this one does.
  DecoderState state() const;
  void restore(const DecoderState& state);

  Index classes() const;
  std::int64_t samples() const;
  bool frozen() const;
  /// The median channel's mean change between two samples, over the last step. It tells the unit.
  /// Zero before the first window, or if no channel changed.
  double level() const;
  /// Places in SignalSettings::channels that did not change in the last window.
  std::vector<Index> flat_channels() const;
  /// Why a decoded channel is under repair, by its place in SignalSettings::channels.
  Fault fault(Index channel) const;
  Halt halt() const;
  /// Whether all channels share a noise, as from a loose reference. It is being taken out.
  bool reference_loose() const;
  /// How far adaptation has moved from calibration: a Riemannian distance, averaged over the bands,
  /// or for band powers the root mean square shift in standard deviations.
  double drift() const;

 private:
  class Stages;
  std::vector<Index> excluded() const;
  double spread_in(const Chunk<double>& rest) const;
  void apply_threshold();

  DecoderSettings settings_;
  std::unique_ptr<Stages> stages_;
  bool defer_ = false;
};

}  // namespace geobci
