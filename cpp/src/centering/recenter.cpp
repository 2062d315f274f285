#include "centering/recenter.hpp"

namespace geobci::detail {

Recenter::Recenter(const std::vector<Matrix>& references, Index channels, Schedule schedule,
                   const std::optional<Balance>& balance, Tracking tracking)
    : calibration_(references),
      weights_(schedule),
      centered_(channels),
      owed_(tracking.in_turns ? references.size() : 0, Padded(channels)),
      logs_(channels, Index(references.size())),
      workspace_(channels) {
  for (const Matrix& reference : references) {
    require_shape(reference, channels, channels, "reference");
    references_.emplace_back(Stack(reference, "The model's reference"));
  }
  if (balance) balancer_.emplace(*balance, channels, bands());
  if (tracking.jump_half_life != kNever) jumps_.emplace(tracking.jump_half_life, channels, bands());
}

bool Recenter::apply(const Bands& covariances, bool need_tangents) {
  for (Index band = 0; band < bands(); ++band)
    references_[band].center(logs_[band], *covariances[band], workspace_);
  if (bands() == 1) centered_ = logs_[0];
  if (!need_tangents && !weights_.active()) return true;
  logs_.apply(Function::kLog, bands());
  for (Index band = 0; band < bands(); ++band) {
    if (!(logs_.condition(band) < kSingular)) return false;
    // To first order, that is the view from where the reference should be by now.
    if (in_turns()) combine(logs_[band], {1, -1}, {logs_[band], owed_[band]});
  }
  return true;
}

void Recenter::adapt() {
  jumped_ = false;
  if (!weights_.active()) return;
  const double weight = weights_.next();
  if (weight == 0) return;
  jumped_ = jumps_ && jumps_->add(logs_.matrices(), weight);
  if (jumped_) weights_.restart(0);
  if (balancer_) balancer_->correct(logs_.matrices(), weight);
  move(balancer_ ? 1 : weight);
}

void Recenter::move(double factor) {
  if (!in_turns()) {
    for (Index band = 0; band < bands(); ++band)
      references_[band].move(logs_[band], factor, workspace_);
    return;
  }
  for (Index band = 0; band < bands(); ++band)
    combine(owed_[band], {1, factor}, {owed_[band], logs_[band]});
  references_[turn_].move(owed_[turn_], 1, workspace_);
  owed_[turn_].set_zero();
  turn_ = (turn_ + 1) % bands();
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
  if (in_turns()) archive.number("turn", turn_, 0, double(bands() - 1));
  if (balancer_) balancer_->transfer(archive.scope("balance"));
  if (jumps_) jumps_->transfer(archive.scope("jumps"));
}

}  // namespace geobci::detail
