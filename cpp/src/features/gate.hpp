// The decoder's view of an artifact gate, and the parts that gates share.
#pragma once

#include <memory>

#include "geobci/gates.hpp"
#include "signal/cascade.hpp"
#include "signal/sliding_covariance.hpp"

namespace geobci::detail {

/// The most samples that a stage is handed at once.
constexpr Index kPiece = 32;

class Gate {
 public:
  virtual ~Gate() = default;

  virtual void feed(const Padded& samples, Index count) = 0;
  /// Of the window just completed.
  virtual double probability() = 0;
  /// To that window; `clean` if no gate closed on it.
  virtual void adapt(bool /*clean*/) {}
  /// Before `adapt`: what is learned from these channels must be undone if they are then ignored.
  virtual void doubt(const ChannelFlags& /*doubted*/) {}
  /// From now on these decoded channels close nothing and teach nothing.
  virtual void ignore(const ChannelFlags& bad) = 0;
  /// Forgets the samples.
  virtual void restart() = 0;
  virtual void transfer(const Archive& archive) = 0;
};

struct GateContext {
  Index channels;
  Windowing windowing;
};

std::unique_ptr<Gate> make_gate(const AmplitudeGate&, GateContext);
std::unique_ptr<Gate> make_gate(const MeanMagnitudeGate&, GateContext);
std::unique_ptr<Gate> make_gate(const VarianceGate&, GateContext);
std::unique_ptr<Gate> make_gate(const PotatoGate&, GateContext);

inline double normal_tail(double z) { return std::erfc(z / std::sqrt(2.0)) / 2; }

/// Picks, mixes and filters the signals that one gate watches.
class GateSignal {
 public:
  GateSignal(const GateInput& input, Index channels);

  Index width() const { return out_.cols(); }
  /// The first `count` rows of the result hold the signals.
  const Padded& filter(const Padded& samples, Index count);
  /// The same, with zeros for the ignored signals.
  const Padded& process(const Padded& samples, Index count);
  /// Those that come from a bad channel. Their filters run on, for its return.
  void ignore(const ChannelFlags& bad);
  /// Whether a signal comes from one of these decoded channels.
  bool comes_from(Index signal, const ChannelFlags& channels) const;
  const ChannelFlags& ignored() const { return ignored_; }
  void restart() { cascade_.reset(); }
  void transfer(const Archive& archive) { cascade_.transfer(archive); }

 private:
  GateInput input_;
  Padded out_;
  Cascade cascade_;
  ChannelFlags ignored_;
  bool ignores_ = false;
  bool takes_first_;  // channels as they stand
};

}  // namespace geobci::detail
