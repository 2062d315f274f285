#include "stored/footprint.hpp"

#include "linalg/errors.hpp"

namespace geobci::detail {
namespace {

constexpr double kMostBytes = 4.0 * (1 << 30);  // Python's limit on the bands alone is a quarter

/// Counts the doubles in a decoder's buffers, roughly. Sizes are not checked yet, and may be wild.
class Footprint {
 public:
  explicit Footprint(const DecoderSettings& settings)
      : window_(size(settings.signal.window)),
        channels_(settings.signal.channels.empty() ? size(settings.signal.stream_channels)
                                                   : double(settings.signal.channels.size())) {
    const SignalSettings& signal = settings.signal;
    add_filter(signal.prefilter, channels_);
    for (const Matrix& band : signal.bands) add_filter(band, channels_), add_covariance(channels_);
    std::visit([this](const auto& chosen) { this->add(chosen); }, settings.classifier);
    for (const GateSettings& gate : settings.gates)
      std::visit([this](const auto& chosen) { this->add(chosen); }, gate);
    if (const auto& rule = settings.commands.thresholds)
      doubles += size(rule->smoothing) * classes_;
    if (const auto& intent = settings.intent) {
      const IntentSmoothing& smoothing = intent->smoothing;
      doubles +=
          double(smoothing.idle_log_odds.size()) *
          (size(smoothing.windows) + (smoothing.tracking ? size(smoothing.tracking->lag) : 0) +
           (smoothing.drag ? size(smoothing.drag->windows) : 0));
    }
    if (const auto& repair = settings.repair) {
      const double contrasts = double(repair->contrasts.size());
      doubles += contrasts * (2 * contrasts + square(channels_));
    }
    doubles += double(settings.alignment.size()) * 2 * square(channels_);
  }

  double doubles = 0;

 private:
  static double size(Index count) { return std::abs(double(count)); }
  static double square(double width) { return (width + 8) * (width + 8); }

  void add_filter(const Matrix& sections, double width) {
    doubles += (2 * double(sections.rows()) + 40) * (width + 8);
  }
  void add_covariance(double width) { doubles += 1.5 * window_ * (width + 8) + 32 * square(width); }

  void add(const NearestMeanSettings& classifier) {
    classes_ = double(classifier.model.class_means.size());
    if (const auto& set = classifier.retraining; set && classifier.model.filters.size() > 0)
      doubles += 2 * (2 * size(set->batch) + size(set->delay)) * square(channels_);
  }
  void add(const TangentSettings& classifier) { classes_ = double(classifier.readout.bias.size()); }
  void add(const BandPowerSettings& classifier) {
    classes_ = double(classifier.readout.bias.size());
  }

  /// Returns the number of signals.
  double add(const GateInput& input) {
    const double width = std::max(double(input.channels.size()), double(input.mixing.rows()));
    add_filter(input.filter, width);
    return width;
  }
  void add(const MeanMagnitudeGate& gate) {
    add(gate.input);
    doubles += window_ * double(gate.limits.size());
  }
  void add(const PotatoGate& gate) {
    for (const Potato& potato : gate.potatoes) add_covariance(add(potato.input));
  }
  template <class LevelGate>
  void add(const LevelGate& gate) {
    add(gate.input);
    doubles += window_;
  }

  double window_, channels_, classes_ = 0;
};

}  // namespace

void require_bounded_memory(const DecoderSettings& settings) {
  if (const double bytes = 8 * Footprint(settings).doubles; bytes > kMostBytes)
    refuse("The model's decoder would need ", bytes / (1 << 30), " GiB, above the limit of ",
           kMostBytes / (1 << 30), ". Use fewer channels or bands, or a shorter window.");
}

}  // namespace geobci::detail
