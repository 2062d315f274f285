#include "centering/balancer.hpp"

namespace geobci::detail {
namespace {

/// The James-Stein constant: chi-squared for each degree of freedom that is put down to chance.
constexpr double kChance = 0.5;

const Balance& checked(const Balance& balance, Index features) {
  require_linear(balance.discriminant, features);
  const Index classes = balance.discriminant.bias.size();
  require_shape(balance.shares, classes, 1, "class shares");
  if (!(balance.shares.minCoeff() > 0 && balance.dependence > 0))
    refuse("The model's class shares and their dependence must be positive.");
  return balance;
}

}  // namespace

Balancer::Balancer(const Balance& balance, Index channels, Index bands)
    : discriminant_(checked(balance, bands * tangent_size(channels)).discriminant.weights, channels,
                    bands),
      bias_(balance.discriminant.bias),
      expected_(balance.shares / balance.shares.sum()),
      dependence_(balance.dependence),
      scores_(bias_),
      means_(bands * bias_.size(), Padded(channels)) {
  restart();
}

void Balancer::restart() {
  observed_ = expected_;
  evidence_.setZero(bias_.size());
  for (Padded& tangent : means_) tangent.set_zero();
  squared_weights_ = 0;
}

void Balancer::correct(std::vector<Padded>& tangents, double weight) {
  const Index classes = bias_.size();
  scores_ = bias_;
  discriminant_.add_products({scores_.data(), classes}, tangents);
  evidence_ += std::min(1.0, 1 / dependence_) * (scores_ - evidence_);
  Index chosen;
  evidence_.maxCoeff(&chosen);
  observed_ *= 1 - weight;
  observed_[chosen] += weight;
  squared_weights_ = (1 - weight) * (1 - weight) * squared_weights_ + weight * weight;

  const double spread = ((observed_ - expected_).array().square() / expected_.array()).sum();
  const double by_chance = kChance * double(classes - 1) * squared_weights_ * dependence_;
  const double trust = spread > by_chance ? 1 - by_chance / spread : 0;
  const double own_weight = weight / observed_[chosen];
  for (std::size_t band = 0; band < tangents.size(); ++band) {
    Padded& step = tangents[band];
    combine(mean(chosen, band), {1 - own_weight, own_weight}, {mean(chosen, band), step});
    step.set_zero();
    for (Index k = 0; k < classes; ++k)
      combine(step, {1, observed_[k] + trust * (expected_[k] - observed_[k])},
              {step, mean(k, band)});
    for (Index k = 0; k < classes; ++k) combine(mean(k, band), {1, -1}, {mean(k, band), step});
  }
}

void Balancer::transfer(const Archive& archive) {
  archive.matrix("evidence", evidence_);
  archive.matrix("observed", observed_);
  archive.number("squared_weights", squared_weights_);
  for (std::size_t i = 0; i < means_.size(); ++i)
    archive.scope("mean", i).matrix("tangent", means_[i].view());
}

}  // namespace geobci::detail
