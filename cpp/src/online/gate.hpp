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
  const Padded& process(const Padded& samples, Index count);
  void restart() { cascade_.reset(); }
  void transfer(const Archive& archive) { cascade_.transfer(archive); }

 private:
  GateInput input_;
  Padded out_;
  Cascade cascade_;
};

}  // namespace geobci::detail
