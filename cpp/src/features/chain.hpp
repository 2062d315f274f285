// From samples to features: filter, window, repair, gate, align, recenter, tangent. The decoder and
// the calibration both go through this, so a model is fitted on what it will be given.
#pragma once

#include "centering/recenter.hpp"
#include "features/aligner.hpp"
#include "features/window_relay.hpp"

namespace geobci::detail {

class FeatureChain {
 public:
  /// The covariances are aligned. They are null for a window that has none, or no logarithm.
  using Consumer = std::function<void(const Window& window, const Bands* covariances)>;
  using Whiteners = std::function<const Padded&(Index band)>;

  FeatureChain(Frontend from, const std::vector<Alignment>& alignment,
               const std::optional<Centering>& centering, Consumer consume);
  FeatureChain(const FeatureChain&) = delete;
  FeatureChain& operator=(const FeatureChain&) = delete;

  /// Hands the consumer each window that the chunk completes.
  template <class Scalar>
  void push(const Chunk<Scalar>& chunk, bool adapt_gates = true) {
    try {
      frontend.push<Scalar>(chunk, [&](const Window& window) {
        relay_ ? relay_->pass(window) : consume_(window, features_of(window));
        if (adapt_gates) frontend.adapt_gates();
      });
    } catch (...) {
      if (relay_) relay_->drain();  // it writes to memory that the caller is about to free
      throw;
    }
    if (relay_) relay_->drain();
  }

  /// The covariances for the consumer. The tangents are then in `recenter`, until it adapts.
  const Bands* features_of(const Window& window);
  /// From then on, a thread of its own does all that follows the front end.
  void use_second_thread();
  bool has_second_thread() const { return relay_.has_value(); }
  /// From the classifier's own reference, a repaired channel speaks for no class.
  void repair_from(Whiteners whiteners);

  Frontend frontend;
  Aligner aligner;
  std::optional<Recenter> recenter;

 private:
  Consumer consume_;
  std::optional<WindowRelay> relay_;
};

}  // namespace geobci::detail
