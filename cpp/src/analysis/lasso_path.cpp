#include "analysis/lasso_path.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace geobci::analysis {

namespace {
constexpr double kNegligible = 1e-10;  // the features have unit variance
}

LassoPath::LassoPath(Index features)
    : states_(static_cast<std::size_t>(features)),
      factor_(features, features),
      residual_(features),
      pull_(features),
      weights_(features),
      signs_(features),
      half_solved_(features),
      direction_(features) {
  active_.reserve(states_.size());
}

void LassoPath::start(const Matrix& gram, const Eigen::VectorXd& correlations) {
  gram_ = &gram;
  residual_ = correlations;
  active_.clear();
  std::fill(states_.begin(), states_.end(), State::kFree);
  pull_.setZero();
  penalty_ = residual_.cwiseAbs().maxCoeff(&event_);
  event_sign_ = residual_[event_] < 0 ? -1 : 1;
  length_ = 0;
  steps_ = 0;
}

void LassoPath::advance() {
  if (++steps_ > 1000 + 100 * residual_.size())
    throw std::invalid_argument(
        "The LASSO has no unique solution, since features repeat one another. Leave some out, or "
        "use the elastic net.");
  weights_.head(size()) += length_ * direction_.head(size());
  residual_ -= length_ * pull_;
  penalty_ -= length_;
  if (event_ >= 0) apply_event();
  find_direction();
  find_event();
}

LassoPath::Line LassoPath::project(const double* values) const {
  double level = 0, rate = 0;
  for (Index k = 0; k < size(); ++k) {
    level += values[active_[k]] * weights_[k];
    rate += values[active_[k]] * direction_[k];
  }
  return {level + penalty_ * rate, -rate};
}

/// False if the feature at `place` is a combination of those before it.
bool LassoPath::extend_factor(Index place) {
  const auto products = gram_->row(active_[place]);
  double pivot = products[active_[place]], rest = signs_[place];
  for (Index k = 0; k < place; ++k) {
    double value = products[active_[k]];
    for (Index j = 0; j < k; ++j) value -= factor_(k, j) * factor_(place, j);
    factor_(place, k) = value *= factor_(k, k);
    pivot -= value * value;
    rest -= value * half_solved_[k];
  }
  factor_(place, place) = 1 / std::sqrt(std::max(pivot, kNegligible));
  half_solved_[place] = rest * factor_(place, place);
  return pivot > kNegligible;
}

void LassoPath::apply_event() {
  if (states_[event_] == State::kFree) {
    weights_[size()] = 0;
    signs_[size()] = event_sign_;
    active_.push_back(event_);
    const bool independent = extend_factor(size() - 1);
    states_[event_] = independent ? State::kActive : State::kDependent;
    if (!independent) active_.pop_back();
    return;
  }
  const auto leaving = std::find(active_.begin(), active_.end(), event_);
  const Index first = leaving - active_.begin();
  active_.erase(leaving);
  states_[event_] = State::kFree;
  std::replace(states_.begin(), states_.end(), State::kDependent, State::kFree);
  for (Index k = first; k < size(); ++k) {
    weights_[k] = weights_[k + 1];
    signs_[k] = signs_[k + 1];
    extend_factor(k);
  }
}

void LassoPath::find_direction() {
  direction_.head(size()) = half_solved_.head(size());
  pull_.setZero();
  for (Index k = size() - 1; k >= 0; --k) {
    const double value = direction_[k] *= factor_(k, k);
    for (Index j = 0; j < k; ++j) direction_[j] -= value * factor_(k, j);
    pull_ += value * gram_->row(active_[k]).transpose();
  }
}

/// A segment ends where a free feature's correlation meets the penalty, or a weight meets zero.
void LassoPath::find_event() {
  length_ = penalty_;
  event_ = -1;
  const auto offer = [&](Index feature, double sign, double gap, double closing) {
    gap = std::max(gap, 0.0);
    if (closing <= kNegligible || gap >= length_ * closing) return;
    length_ = gap / closing;
    event_ = feature;
    event_sign_ = sign;
  };
  for (Index k = 0; k < size(); ++k)
    offer(active_[k], 0, signs_[k] * weights_[k], -signs_[k] * direction_[k]);
  for (Index j = 0; j < residual_.size(); ++j) {
    if (states_[j] != State::kFree) continue;
    offer(j, 1, penalty_ - residual_[j], 1 - pull_[j]);
    offer(j, -1, penalty_ + residual_[j], 1 + pull_[j]);
  }
}

}  // namespace geobci::analysis
