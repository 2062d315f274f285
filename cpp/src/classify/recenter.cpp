#include "classify/recenter.hpp"

namespace geobci::detail {

Recenter::Recenter(const std::vector<Matrix>& references, Index channels, Schedule schedule,
                   const std::optional<Balance>& balance)
    : calibration_(references),
      weights_(schedule),
      centered_(references.size(), Padded(channels)),
      tangents_(centered_),
      workspace_(channels) {
  for (const Matrix& reference : references) {
    require_shape(reference, channels, channels, "reference");
    references_.emplace_back(Stack(reference, "The model's reference"));
  }
  if (balance) balancer_.emplace(*balance, channels, Index(references.size()));
}

bool Recenter::apply(const Bands& covariances, bool need_tangents) {
  for (std::size_t band = 0; band < references_.size(); ++band) {
    references_[band].center(centered_[band], *covariances[band], workspace_);
    if (!need_tangents && !weights_.active()) continue;
    tangents_[band] = centered_[band];
    if (!workspace_.apply(Function::kLog, tangents_[band])) return false;
  }
  return true;
}

void Recenter::adapt() {
  if (!weights_.active()) return;
  const double weight = weights_.next();
  if (weight == 0) return;
  if (balancer_) balancer_->correct(tangents_, weight);
  for (std::size_t band = 0; band < references_.size(); ++band)
    references_[band].move(tangents_[band], balancer_ ? 1 : weight, workspace_);
}

void Recenter::restart(double head_start) {
  weights_.restart(head_start);
  if (!weights_.active()) return;
  for (std::size_t band = 0; band < references_.size(); ++band)
    references_[band] = MovingMean(calibration_[band]);
  if (balancer_) balancer_->restart();
}

double Recenter::drift() const {
  double total = 0;
  for (std::size_t band = 0; band < references_.size(); ++band)
    total += references_[band].distance_to(calibration_[band]);
  return total / double(references_.size());
}

void Recenter::transfer(const Archive& archive) {
  weights_.transfer(archive);
  for (std::size_t band = 0; band < references_.size(); ++band)
    references_[band].transfer(archive.scope("band", band));
  if (balancer_) balancer_->transfer(archive.scope("balance"));
}

}  // namespace geobci::detail
