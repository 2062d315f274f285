// The Riemannian potato and potato field (Barthelemy et al., 2019): a window is an artifact if its
// covariance lies unusually far from the centre of clean ones.
#include "centering/weights.hpp"
#include "channels/regression.hpp"
#include "features/gate.hpp"
#include "geometry/moving_mean.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

class OnePotato {
 public:
  OnePotato(const Potato& potato, GateContext context)
      : signal_(potato.input, context.channels),
        window_(signal_.width(), context.windowing, {}),
        centre_(Stack(potato.centre, "The potato's centre")),
        mean_(potato.mean),
        deviation_(potato.deviation),
        tangent_(signal_.width()),
        workspace_(signal_.width()),
        regression_(signal_.width()) {
    require_shape(potato.centre, signal_.width(), signal_.width(), "potato centre");
    if (!(deviation_ > 0) || !std::isfinite(mean_))
      refuse("A potato needs a finite mean and a positive deviation.");
  }

  void feed(const Padded& samples, Index count) {
    window_.append(signal_.filter(samples, count).band(0, count));
  }

  /// The chance that a clean window lies as far out.
  double tail() {
    log_distance_.reset();
    if (signal_.ignored().all()) return 1;
    const Padded* covariance = signal_.ignored().any() ? repaired() : window_.covariance();
    if (!covariance) return 0;
    centre_.center(tangent_, *covariance, workspace_);
    if (!workspace_.apply(Function::kLog, tangent_)) return 0;
    log_distance_ = std::log(std::max(inner(tangent_, tangent_), 1e-30)) / 2;
    return normal_tail((*log_distance_ - mean_) / deviation_);
  }

  void adapt(double weight) {
    if (!log_distance_) return;
    centre_.move(tangent_, weight, workspace_);
    if (signal_.ignored().any()) return;  // repaired windows lie closer than whole ones will
    const double remaining = *log_distance_ + std::log1p(-weight);
    mean_ += weight * (remaining - mean_);
    deviation_ =
        std::sqrt((1 - weight) * deviation_ * deviation_ + weight * std::pow(remaining - mean_, 2));
  }

  void ignore(const ChannelFlags& bad) { signal_.ignore(bad); }

  void restart() {
    signal_.restart();
    window_.reset();
  }

  void transfer(const Archive& archive) {
    signal_.transfer(archive);
    window_.transfer(archive);
    centre_.transfer(archive);
    archive.number("mean", mean_, -1e3, 1e3);
    archive.number("deviation", deviation_);
  }

 private:
  const Padded* repaired() {
    window_.scatter();
    return window_.shrink(signal_.ignored(), [&](Padded& covariance) {
      return regression_.fill(covariance, signal_.ignored(), centre_.whitener());
    });
  }

  GateSignal signal_;
  SlidingCovariance window_;
  MovingMean centre_;
  double mean_, deviation_;
  std::optional<double> log_distance_;
  Padded tangent_;
  Workspace workspace_;
  Regression regression_;
};

class PotatoField final : public Gate {
 public:
  PotatoField(const PotatoGate& gate, GateContext context)
      : significance_(gate.significance), patience_(gate.patience), weights_(gate.adaptation) {
    if (gate.potatoes.empty() || !(significance_ > 0 && significance_ < 1))
      refuse("A potato gate needs a potato, and a significance between 0 and 1.");
    for (const Potato& potato : gate.potatoes) potatoes_.emplace_back(potato, context);
  }

  void feed(const Padded& samples, Index count) override {
    for (OnePotato& potato : potatoes_) potato.feed(samples, count);
  }

  double probability() override {
    double surprise = 0;
    for (OnePotato& potato : potatoes_) surprise -= std::log(std::max(potato.tail(), 1e-300));
    // Fisher's method: the tail of chi-squared with an even number of degrees is a Poisson sum.
    double term = std::exp(-surprise), joint = 0;
    for (std::size_t k = 1; k <= potatoes_.size(); term *= surprise / double(k++)) joint += term;
    closed_for_ = joint > significance_ ? 0 : closed_for_ + 1;
    return significance_ / (significance_ + joint);
  }

  void adapt(bool clean) override {
    if (!(clean || closed_for_ > patience_) || !weights_.active()) return;
    const double weight = std::min(weights_.next(), 0.5);
    for (OnePotato& potato : potatoes_) potato.adapt(weight);
  }

  void ignore(const ChannelFlags& bad) override {
    for (OnePotato& potato : potatoes_) potato.ignore(bad);
  }

  void restart() override {
    for (OnePotato& potato : potatoes_) potato.restart();
  }

  void transfer(const Archive& archive) override {
    weights_.transfer(archive);
    archive.number("closed_for", closed_for_);
    for (std::size_t i = 0; i < potatoes_.size(); ++i)
      potatoes_[i].transfer(archive.scope("potato", i));
  }

 private:
  std::vector<OnePotato> potatoes_;
  double significance_, patience_, closed_for_ = 0;
  Weights weights_;
};

}  // namespace

std::unique_ptr<Gate> make_gate(const PotatoGate& gate, GateContext context) {
  return std::make_unique<PotatoField>(gate, context);
}

}  // namespace geobci::detail
