#include "classify/balancer.hpp"

namespace geobci::detail {
namespace {

/// The James-Stein constant: chi-squared for each degree of freedom that is put down to chance.
constexpr double kChance = 0.75;

const Balance& checked(const Balance& balance, Index features) {
  require_linear(balance.discriminant, features);
  const Index classes = balance.discriminant.bias.size();
  require_shape(balance.class_means, classes, features, "class means");
  require_shape(balance.shares, classes, 1, "class shares");
  if (!(balance.shares.minCoeff() > 0 && balance.dependence > 0))
    refuse("The model's class shares and their dependence must be positive.");
  return balance;
}

}  // namespace

Balancer::Balancer(const Balance& balance, Index channels, Index bands)
    : discriminant_(checked(balance, bands * tangent_size(channels)).discriminant.weights, channels,
                    bands),
      class_means_(balance.class_means, channels, bands),
      bias_(balance.discriminant.bias),
      expected_(balance.shares / balance.shares.sum()),
      dependence_(balance.dependence),
      scores_(bias_),
      change_(bias_) {
  restart();
}

void Balancer::restart() {
  observed_ = expected_;
  excess_.setZero(bias_.size());
  squared_weights_ = 0;
}

void Balancer::correct(std::vector<Padded>& tangents, double weight) {
  const Index classes = bias_.size();
  scores_ = bias_;
  discriminant_.add_products({scores_.data(), classes}, tangents);
  Index chosen;
  scores_.maxCoeff(&chosen);
  observed_ *= 1 - weight;
  observed_[chosen] += weight;
  squared_weights_ = (1 - weight) * (1 - weight) * squared_weights_ + weight * weight;

  const double spread = ((observed_ - expected_).array().square() / expected_.array()).sum();
  const double by_chance = kChance * double(classes - 1) * squared_weights_ * dependence_;
  change_ = (1 - weight) * excess_;
  excess_ = (spread > by_chance ? 1 - by_chance / spread : 0) * (observed_ - expected_);
  change_ = (change_ - excess_) / weight;
  for (std::size_t band = 0; band < tangents.size(); ++band)
    for (Index k = 0; k < classes; ++k)
      combine(tangents[band], {1, change_[k]}, {tangents[band], class_means_(k, Index(band))});
}

void Balancer::transfer(const Archive& archive) {
  archive.matrix("observed", observed_);
  archive.matrix("excess", excess_);
  archive.number("squared_weights", squared_weights_);
}

}  // namespace geobci::detail
