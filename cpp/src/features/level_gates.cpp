// The gates that watch how large a signal is, sample by sample.
#include "centering/weights.hpp"
#include "features/gate.hpp"

namespace geobci::detail {
namespace {

/// Stands for a sample that is not a number: it closes every gate, and can still be summed.
constexpr double kBeyondAnyLimit = 1e200;

using Row = Eigen::Map<const Eigen::ArrayXd>;

/// Keeps a few measures of each sample for as long as it is in the window.
class LevelGate : public Gate {
 public:
  void feed(const Padded& samples, Index count) final {
    const Padded& signals = signal_.process(samples, count);
    for (Index i = 0; i < count; ++i) {
      const Row sample(signals.row(i), signals.cols());
      if (std::isfinite(sample.sum())) {
        measure(sample, history_.col(position_));
      } else {
        history_.col(position_) = kBeyondAnyLimit;
      }
      if (++position_ == history_.cols()) position_ = 0;
    }
  }

  void ignore(const ChannelFlags& bad) override { signal_.ignore(bad); }

  void restart() override {
    signal_.restart();
    position_ = 0;
  }

  void transfer(const Archive& archive) override {
    signal_.transfer(archive);
    archive.samples("history", history_);
    archive.number("position", position_, 0, double(history_.cols() - 1));
  }

 protected:
  LevelGate(const GateInput& input, GateContext context, Index measures)
      : signal_(input, context.channels),
        history_(Eigen::ArrayXXd::Zero(measures, context.windowing.window)) {}

  virtual void measure(const Row& sample, Eigen::Ref<Eigen::ArrayXd> out) = 0;

  GateSignal signal_;
  Eigen::ArrayXXd history_;

 private:
  Index position_ = 0;
};

class Amplitude final : public LevelGate {
 public:
  Amplitude(const AmplitudeGate& gate, GateContext context)
      : LevelGate(gate.input, context, 1), limit_(gate.limit) {
    if (!(limit_ > 0)) refuse("The amplitude limit must be positive, not ", limit_, ".");
  }
  double probability() override { return history_.maxCoeff() > limit_ ? 1 : 0; }

 private:
  void measure(const Row& sample, Eigen::Ref<Eigen::ArrayXd> out) override {
    out[0] = sample.abs().maxCoeff();
  }

  double limit_;
};

class MeanMagnitude final : public LevelGate {
 public:
  MeanMagnitude(const MeanMagnitudeGate& gate, GateContext context)
      : LevelGate(gate.input, context, gate.limits.size()), limits_(gate.limits) {
    require_shape(limits_, signal_.width(), 1, "gate limits");
  }
  double probability() override {
    for (Index j = 0; j < limits_.size(); ++j)
      if (history_.row(j).mean() > limits_[j]) return 1;
    return 0;
  }

 private:
  void measure(const Row& sample, Eigen::Ref<Eigen::ArrayXd> out) override { out = sample.abs(); }

  Eigen::ArrayXd limits_;
};

/// After HEAR (Kobler et al., 2019).
class Variance final : public LevelGate {
 public:
  Variance(const VarianceGate& gate, GateContext context)
      : LevelGate(gate.input, context, 1),
        smoothing_(gate.smoothing),
        threshold_(gate.threshold),
        weights_(gate.adaptation),
        inverse_reference_(gate.reference.cwiseInverse()),
        variance_(Eigen::ArrayXd::Zero(signal_.width())),
        factors_(signal_.width()),
        undoubted_(variance_) {
    require_shape(inverse_reference_, signal_.width(), 1, "reference variances");
    if (!(inverse_reference_.minCoeff() > 0 && smoothing_ > 0 && smoothing_ <= 1 && threshold_ > 0))
      refuse(
          "The variance gate needs positive references and threshold, and a smoothing within (0, "
          "1].");
  }

  double probability() override { return normal_tail(threshold_ - std::sqrt(history_.maxCoeff())); }

  // A geometric mean, which a burst barely moves and a lasting change moves all the way.
  void adapt(bool) override {
    if (!weights_.active()) return;
    factors_ =
        (-weights_.next() * (variance_ * inverse_reference_).max(1e-30).min(1e30).log()).exp();
    inverse_reference_ *= signal_.ignored().select(1.0, factors_);
  }

  void doubt(const ChannelFlags& doubted) override {
    if (!doubted.any()) return void(undoubted_.setZero());
    for (Index j = 0; j < undoubted_.size(); ++j) {
      if (undoubted_[j] == 0) undoubted_[j] = inverse_reference_[j];
      if (!signal_.comes_from(j, doubted)) undoubted_[j] = 0;
    }
  }

  void ignore(const ChannelFlags& bad) override {
    LevelGate::ignore(bad);
    variance_ = signal_.ignored().select(1e-250, variance_);
    inverse_reference_ =
        (signal_.ignored() && undoubted_ > 0).select(undoubted_, inverse_reference_);
  }

  void restart() override {
    LevelGate::restart();
    variance_.setZero();
  }

  void transfer(const Archive& archive) override {
    LevelGate::transfer(archive);
    weights_.transfer(archive);
    archive.matrix("inverse_reference", inverse_reference_);
    archive.matrix("variance", variance_);
    const Archive doubts = archive.scope("doubts");
    if (archive.restores() ? doubts.holds_any() : (undoubted_ > 0).any())
      doubts.matrix("inverse_reference", undoubted_);
  }

 private:
  void measure(const Row& sample, Eigen::Ref<Eigen::ArrayXd> out) override {
    // The floor keeps a flat channel's variance out of the slow subnormal range.
    variance_ = (variance_ + smoothing_ * (sample.square() - variance_)).max(1e-250);
    out[0] = (variance_ * inverse_reference_).maxCoeff();
  }

  double smoothing_, threshold_;
  Weights weights_;
  Eigen::ArrayXd inverse_reference_, variance_, factors_;
  Eigen::ArrayXd undoubted_;  // the inverse reference before a doubt began; zero without one
};

}  // namespace

std::unique_ptr<Gate> make_gate(const AmplitudeGate& gate, GateContext context) {
  return std::make_unique<Amplitude>(gate, context);
}

std::unique_ptr<Gate> make_gate(const MeanMagnitudeGate& gate, GateContext context) {
  return std::make_unique<MeanMagnitude>(gate, context);
}

std::unique_ptr<Gate> make_gate(const VarianceGate& gate, GateContext context) {
  return std::make_unique<Variance>(gate, context);
}

}  // namespace geobci::detail
