#include "centering/recenter.hpp"

namespace geobci::detail {
namespace {

/// Heavier steps do not wait for longer than they must, since owing them is right only to first
/// order.
constexpr double kLightWeight = 1.0 / 64;

}  // namespace

Recenter::Recenter(const Centering& centering, Index channels)
    : calibration_(centering.references),
      weights_(centering.rebias),
      owed_(centering.tracking.in_turns ? calibration_.size() : 0, Padded(channels)),
      period_(std::max(centering.tracking.period, Index(calibration_.size()))),
      logs_(channels, Index(calibration_.size()), centering.precision),
      workspace_(channels) {
  for (const Matrix& reference : calibration_) {
    require_shape(reference, channels, channels, "reference");
    references_.emplace_back(Stack(reference, "The model's reference"));
  }
  if (centering.balance) balancer_.emplace(*centering.balance, channels, bands());
  if (const double half_life = centering.tracking.jump_half_life; half_life != kNever)
    jumps_.emplace(half_life, channels, bands());
}

bool Recenter::apply(const Bands& covariances, bool need_tangents, Padded* centered) {
  if (!need_tangents && !weights_.active()) {
    references_[0].center(*centered, *covariances[0], workspace_);
    return true;
  }
  for (Index band = 0; band < bands(); ++band)
    logs_.queue(band, *covariances[band], references_[band].frame());
  if (!logs_.compute(Function::kLog, centered)) return false;
  // To first order, that is the view from where the reference should be by now.
  for (std::size_t band = 0; band < owed_.size(); ++band)
    combine(logs_.logs()[band], {1, -1}, {tangents()[band], owed_[band]});
  return true;
}

void Recenter::adapt() {
  jumped_ = false;
  if (!weights_.active()) return;
  const double weight = weights_.next();
  if (weight == 0) return;
  jumped_ = jumps_ && jumps_->add(tangents(), weight);
  if (jumped_) weights_.restart(0);
  if (balancer_) balancer_->correct(logs_.logs(), weight);
  move(balancer_ ? 1 : weight, weight);
}

void Recenter::move(double factor, double weight) {
  if (!in_turns()) {
    for (Index band = 0; band < bands(); ++band)
      references_[band].move(logs_.logs()[band], factor, workspace_);
    return;
  }
  for (Index band = 0; band < bands(); ++band)
    combine(owed_[band], {1, factor}, {owed_[band], tangents()[band]});
  if (turn_ < bands()) {
    references_[turn_].move(owed_[turn_], 1, workspace_);
    owed_[turn_].set_zero();
  }
  if (++turn_ >= (weight > kLightWeight ? bands() : period_)) turn_ = 0;
}

void Recenter::restart(double head_start) {
  weights_.restart(head_start);
  if (!weights_.active()) return;
  for (Index band = 0; band < bands(); ++band) references_[band] = MovingMean(calibration_[band]);
  for (Padded& step : owed_) step.set_zero();
  if (balancer_) balancer_->restart();
  if (jumps_) jumps_->restart();
}

double Recenter::drift() const {
  double total = 0;
  for (Index band = 0; band < bands(); ++band)
    total += references_[band].distance_to(calibration_[band]);
  return total / double(bands());
}

void Recenter::transfer(const Archive& archive) {
  weights_.transfer(archive);
  for (Index band = 0; band < bands(); ++band) {
    references_[band].transfer(archive.scope("band", band));
    if (in_turns()) archive.scope("band", band).matrix("owed", owed_[band].view());
  }
  if (in_turns()) archive.number("turn", turn_, 0, double(period_ - 1));
  if (balancer_) balancer_->transfer(archive.scope("balance"));
  if (jumps_) jumps_->transfer(archive.scope("jumps"));
}

}  // namespace geobci::detail
