// The covariance of the last `window` samples, every `hop` samples.
//
// The stream is cut into fixed segments, and each one's mean and scatter are kept in a ring. A
// window is the sum of its whole segments and of the loose samples at its two ends. Nothing is ever
// subtracted, so there is no drift, and a NaN is gone once the window has passed it.
#pragma once

#include <cstdint>

#include "linalg/archive.hpp"
#include "signal/shrinkage.hpp"

namespace geobci::detail {

/// Window k covers the samples from k * hop up to, but not including, window + k * hop.
struct Windowing {
  Index window, hop;

  std::int64_t completed(std::int64_t samples) const {
    return samples < window ? 0 : (samples - window) / hop + 1;
  }
  std::int64_t next_end(std::int64_t samples) const { return window + completed(samples) * hop; }
};

class SlidingCovariance {
 public:
  SlidingCovariance(Index channels, Windowing windowing, CovarianceSettings settings);

  /// The samples must not reach past the end of the next window.
  void append(simd::Block samples);

  /// Of the window just completed. Null if it is flat or holds a NaN.
  const Padded* covariance() {
    scatter();
    return shrink();
  }
  /// The same in two steps, for a stage that looks at the scatter first.
  const Padded& scatter();
  const Padded* shrink();
  /// From the good channels alone; `fill(Padded&)` then adds the bad ones, or returns false.
  template <class Fill>
  const Padded* shrink(const ChannelFlags& bad, Fill fill, double fourth = kUnknownMoment) {
    if (!shrinkage_.apply(covariance_, ring_, mean_.row(0), fourth, &bad) || !fill(covariance_))
      return nullptr;
    if (shrinkage_.normalizes()) covariance_.view() /= covariance_.view().trace();
    return &covariance_;
  }

  /// Changes the scatter. Gives the fourth moment that Gaussian samples with the new one would
  /// have.
  template <class Change>
  double alter(Change change) {
    change(covariance_);
    const double trace = covariance_.view().trace();
    return (trace * trace + 2 * covariance_.view().squaredNorm()) / double(windowing_.window);
  }

  /// Sums a lap that has ended. The next window does that if nothing else has.
  void settle();
  void reset() { seen_ = 0; }
  void transfer(const Archive& archive);

 private:
  struct Segments {
    std::int64_t first, end;
  };

  /// Segments are laid out so that one ends where the first window does.
  std::int64_t segment_of(std::int64_t sample) const { return (sample + lead_) / segment_; }
  std::int64_t start_of(std::int64_t segment) const { return segment * segment_ - lead_; }
  Index slot_of(std::int64_t segment) const { return Index(segment % sums_.rows()); }
  template <class Visit>
  void for_each_piece(std::int64_t begin, std::int64_t end, Visit visit) const;
  void close_segment(std::int64_t segment);
  Segments whole_segments() const;
  template <class Visit>
  void for_loose_samples(Visit visit) const;
  void sum_segments(double* total, const Padded& by_slot) const;
  double fourth_moment();

  Windowing windowing_;
  Index segment_, lead_;
  std::int64_t seen_ = 0;
  Padded ring_, sums_;
  bool lap_ended_ = false;
  /// After a lap of the ring has ended, each slot becomes the sum from there to the lap's end. So a
  /// window is one of those plus the sum of the present lap.
  std::vector<Padded> scatters_;
  Padded this_lap_, mean_, deviations_, covariance_;
  /// Each segment's sums of |sample|^2 * sample and of |sample|^4, and the window's of the first.
  Padded thirds_, fourths_, third_;
  Shrinkage shrinkage_;
};

}  // namespace geobci::detail
