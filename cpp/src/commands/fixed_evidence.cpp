// Evidence on the scale of the log-odds themselves, by which stored models of format 2 decide.
#include <algorithm>

#include "commands/intent_evidence.hpp"

namespace geobci::detail {
namespace {

const IntentSmoothing& checked(const IntentSmoothing& settings) {
  const Index tasks = checked_tasks(settings);
  if (const auto& drag = settings.drag) {
    require_shape(drag->offset, tasks, 1, "idle offset");
    require_shape(drag->centre, tasks, 1, "centre of the log-odds");
    if (!(drag->clip > 0 && drag->windows > 0 && drag->idle_swing >= 0 &&
          drag->busy_swing > drag->idle_swing))
      refuse(
          "The idle drag needs a positive clip and smoothing, and a busy swing above the idle "
          "one.");
  }
  return settings;
}

class FixedEvidence final : public IntentEvidence {
 public:
  explicit FixedEvidence(const IntentSmoothing& settings);

  const Eigen::ArrayXd& add(const double* log_odds) override;
  void adapt() override;
  void restart_centering(double updates) override;
  void restart() override;
  void transfer(const Archive& archive) override;

 private:
  Index tasks() const { return evidence_.size(); }
  double idle_share() const;

  IntentSmoothing settings_;
  Eigen::ArrayXXd recent_, deviations_;
  Index position_ = 0, swing_position_ = 0;
  Eigen::ArrayXd evidence_;
  Weights weights_;
  double swing_;
};

FixedEvidence::FixedEvidence(const IntentSmoothing& settings)
    : settings_(checked(settings)),
      recent_(settings.idle_log_odds.size(), settings.windows),
      deviations_(recent_.rows(), settings.drag ? settings.drag->windows : 1),
      evidence_(Eigen::ArrayXd::Zero(recent_.rows())),
      weights_(settings.drag ? settings.drag->averaging : Schedule::off()),
      swing_(settings.drag ? settings.drag->idle_swing : 0) {
  restart();
}

/// How far the reference has gone from the calibration's mix of tasks and pauses to idling alone.
double FixedEvidence::idle_share() const {
  const IdleDrag& drag = *settings_.drag;
  return std::clamp((drag.busy_swing - swing_) / (drag.busy_swing - drag.idle_swing), 0.0, 1.0);
}

const Eigen::ArrayXd& FixedEvidence::add(const double* log_odds) {
  const double clip = settings_.clip;
  for (Index k = 0; k < tasks(); ++k) {
    double value = log_odds ? log_odds[k] : settings_.idle_log_odds[k];
    deviations_(k, swing_position_) = 0;
    if (const auto& drag = settings_.drag; drag && log_odds) {
      deviations_(k, swing_position_) =
          std::clamp(value - drag->centre[k], -drag->clip, drag->clip);
      value -= idle_share() * drag->offset[k];
    }
    recent_(k, position_) = std::clamp(value, -clip, clip);
  }
  position_ = (position_ + 1) % recent_.cols();
  swing_position_ = (swing_position_ + 1) % deviations_.cols();
  evidence_ = (1 + recent_.rowwise().mean() / clip) / 2;
  return evidence_;
}

void FixedEvidence::adapt() {
  if (!weights_.active()) return;
  swing_ += weights_.next() * (deviations_.rowwise().mean().square().sum() - swing_);
}

void FixedEvidence::restart_centering(double updates) {
  weights_.restart(updates);
  if (settings_.drag) swing_ = settings_.drag->idle_swing;
}

void FixedEvidence::restart() {
  for (Index k = 0; k < tasks(); ++k)
    recent_.row(k) = std::clamp(settings_.idle_log_odds[k], -settings_.clip, settings_.clip);
  deviations_.setZero();
  position_ = swing_position_ = 0;
}

void FixedEvidence::transfer(const Archive& archive) {
  weights_.transfer(archive);
  archive.matrix("recent", recent_);
  archive.number("position", position_, 0, double(recent_.cols() - 1));
  archive.matrix("deviations", deviations_);
  archive.number("swing_position", swing_position_, 0, double(deviations_.cols() - 1));
  archive.number("swing", swing_);
}

}  // namespace

std::unique_ptr<IntentEvidence> make_fixed_evidence(const IntentSmoothing& settings) {
  return std::make_unique<FixedEvidence>(settings);
}

}  // namespace geobci::detail
