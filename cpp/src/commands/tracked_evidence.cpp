#include "commands/tracked_evidence.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace geobci::detail {
namespace {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
/// No window counts for more than so many deviations in the level or the variance.
constexpr double kOutlier = 3;
/// An effort lifts the level as a score of 1 does. Cut off there, a normal score has this mean.
constexpr double kEffort = 1, kMeanOfCut = -0.0833;
/// Above this score for longer than the smoothing, a task is being held, and the level waits.
constexpr double kHeld = 2.5;
constexpr double kLeastVariance = 1e-12;

/// Each task's log-odds against idling and the other tasks together. A task that does not lead
/// clearly thus has little evidence.
void against_all_else(Eigen::ArrayXd& out, const double* against_idling) {
  for (Index k = 0; k < out.size(); ++k) {
    double highest = 0;
    for (Index j = 0; j < out.size(); ++j)
      if (j != k) highest = std::max(highest, against_idling[j]);
    double others = std::exp(-highest);
    for (Index j = 0; j < out.size(); ++j)
      if (j != k) others += std::exp(against_idling[j] - highest);
    out[k] = against_idling[k] - highest - std::log(others);
  }
}

/// Windows are correlated by the share of their samples that they have in common.
double averaged_share(Index windows, Index lag) {
  double sum = double(windows);
  for (Index apart = 1; apart < std::min(windows, lag); ++apart)
    sum += 2 * double(windows - apart) * (1 - double(apart) / double(lag));
  return sum / double(windows) / double(windows);
}

const IdleTracking& checked_tracking(const IntentSmoothing& settings) {
  const Index tasks = checked_tasks(settings);
  if (settings.clip == kNever) refuse("Tracking the idle evidence needs a finite clip.");
  if (!settings.tracking || settings.drag)
    refuse("The evidence of intent takes either `tracking` or `drag`.");
  const IdleTracking& tracking = *settings.tracking;
  require_shape(tracking.variance, tasks, 1, "variance of the log-odds");
  if (tracking.lag < 1 || !(tracking.variance.minCoeff() >= 0))
    refuse("Tracking the idle evidence needs a positive lag, and no negative variance.");
  return tracking;
}

}  // namespace

TrackedEvidence::TrackedEvidence(const IntentSmoothing& settings)
    : clip_(settings.clip),
      averaged_share_(averaged_share(settings.windows, checked_tracking(settings).lag)),
      level_weight_(1 - retention(settings.tracking->level_half_life)),
      start_(settings.idle_log_odds.size()),
      variance_(settings.tracking->variance.array().max(kLeastVariance)),
      recent_(start_.size(), settings.windows),
      earlier_(start_.size(), settings.tracking->lag),
      weights_(settings.tracking->averaging) {
  against_all_else(start_, settings.idle_log_odds.data());
  level_ = start_;
  latest_ = change_ = score_ = held_for_ = evidence_ = Eigen::ArrayXd::Zero(start_.size());
  restart();
}

const Eigen::ArrayXd& TrackedEvidence::add(const double* log_odds) {
  if (log_odds) {
    against_all_else(latest_, log_odds);
    recent_.col(position_) =
        ((latest_ - level_) / (averaged_share_ * variance_).sqrt()).max(-clip_).min(clip_);
  } else {
    latest_.setConstant(kMissing);
    recent_.col(position_).setZero();
  }
  change_ = latest_ - earlier_.col(earlier_position_);
  earlier_.col(earlier_position_) = latest_;
  position_ = (position_ + 1) % recent_.cols();
  earlier_position_ = (earlier_position_ + 1) % earlier_.cols();
  score_ = recent_.rowwise().mean();
  evidence_ = (kIdleEvidence + (1 - kIdleEvidence) / clip_ * score_).max(0.0).min(1.0);
  return evidence_;
}

// Efforts must not pass for idling. They raise the score, so the level heeds little of its upper
// side. They last for seconds, so the variance goes by the change from one whole window to the
// next.
void TrackedEvidence::adapt() {
  if (!weights_.active()) return;
  const double weight = weights_.next();
  for (Index k = 0; k < level_.size(); ++k) {
    const double excess = std::clamp(score_[k], -kOutlier, kEffort) - kMeanOfCut;
    held_for_[k] = score_[k] > kHeld ? held_for_[k] + 1 : 0;
    if (held_for_[k] <= double(recent_.cols()))
      level_[k] += level_weight_ * excess * std::sqrt(averaged_share_ * variance_[k]);
    if (std::isnan(change_[k])) continue;
    const double seen = std::min(change_[k] * change_[k] / 2, kOutlier * kOutlier * variance_[k]);
    variance_[k] = std::max(variance_[k] + weight * (seen - variance_[k]), kLeastVariance);
  }
}

void TrackedEvidence::restart_centering(double) {
  level_ = start_;
  weights_.restart(0);
}

void TrackedEvidence::restart() {
  recent_.setZero();
  held_for_.setZero();
  earlier_.setConstant(kMissing);
  position_ = earlier_position_ = 0;
}

void TrackedEvidence::transfer(const Archive& archive) {
  weights_.transfer(archive);
  archive.matrix("level", level_);
  archive.matrix("variance", variance_);
  if (!(variance_.minCoeff() > 0)) archive.damaged("variance");
  archive.matrix("held_for", held_for_);
  archive.matrix("recent", recent_);
  archive.number("position", position_, 0, double(recent_.cols() - 1));
  archive.samples("earlier", earlier_);
  archive.number("earlier_position", earlier_position_, 0, double(earlier_.cols() - 1));
}

std::unique_ptr<IntentEvidence> make_evidence(const IntentSmoothing& settings) {
  if (!settings.tracking) return make_fixed_evidence(settings);
  return std::make_unique<TrackedEvidence>(settings);
}

}  // namespace geobci::detail
