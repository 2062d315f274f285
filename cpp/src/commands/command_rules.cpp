#include "centering/weights.hpp"
#include "commands/commander.hpp"
#include "commands/hold.hpp"

namespace geobci::detail {
namespace {

class AccumulationRule final : public CommandRule {
 public:
  AccumulationRule(const Accumulation& rule, Index classes)
      : retained_(retention(rule.half_life)), threshold_(rule.threshold), evidence_(classes) {
    restart();
  }

  void smooth(Eigen::VectorXd& evidence) override {
    evidence = evidence_ = retained_ * evidence_ + (1 - retained_) * evidence;
  }
  bool agrees(int leader, double) override {
    return leader != kNoCommand && evidence_[leader] > threshold_;
  }
  void sent(int) override { restart(); }
  void restart() override { evidence_.setConstant(1 / double(evidence_.size())); }
  void transfer(const Archive& archive) override {
    archive.matrix("accumulation.evidence", evidence_);
  }

 private:
  double retained_, threshold_;
  Eigen::VectorXd evidence_;
};

class DwellRule final : public CommandRule {
 public:
  explicit DwellRule(const Dwell& rule) : rule_(rule) {
    if (rule.windows < 1) refuse("The dwell must be at least 1 window, not ", rule.windows, ".");
  }

  bool agrees(int leader, double evidence) override {
    if (leader != leader_) run_ = 0;
    leader_ = leader;
    run_ = leader != kNoCommand && evidence > rule_.threshold ? run_ + 1 : 0;
    return run_ >= rule_.windows;
  }
  void sent(int) override { restart(); }
  void restart() override { run_ = 0; }
  void transfer(const Archive& archive) override {
    archive.number("dwell.run", run_);
    archive.number("dwell.leader", leader_, kNoCommand, 1e6);
  }

 private:
  Dwell rule_;
  int leader_ = kNoCommand;
  Index run_ = 0;
};

class ThresholdRule final : public CommandRule {
 public:
  ThresholdRule(const AdaptiveThresholds& rule, Index classes)
      : rule_(rule),
        rise_retained_(retention(rule.threshold_half_life)),
        extension_retained_(retention(rule.refractory_half_life)),
        recent_(classes, std::max<Index>(rule.smoothing, 1)),
        rise_(classes),
        extension_(classes) {
    restart();
  }

  void smooth(Eigen::VectorXd& evidence) override {
    recent_.col(position_) = evidence;
    position_ = (position_ + 1) % recent_.cols();
    evidence = recent_.rowwise().mean();
  }

  bool agrees(int leader, double evidence) override {
    if (leader != kNoCommand && leader != just_sent_) just_sent_ = kNoCommand;
    if (pause_ > 0) {  // thresholds and pauses are held meanwhile
      pause_ = std::max(pause_ - 1, 0.0);
      return false;
    }
    rise_ = (rise_ > 1e-12).select(rise_ * rise_retained_, 0.0);
    extension_ = (extension_ > 1e-6).select(extension_ * extension_retained_, 0.0);
    if (leader == kNoCommand || (leader == just_sent_ && evidence > rule_.ceiling)) return false;
    return evidence > rule_.threshold + rise_[leader];
  }

  void sent(int leader) override {
    if (rise_[leader] > rule_.margin) extension_[leader] += rule_.extension;
    rise_[leader] += rule_.rise;
    pause_ = std::round(rule_.refractory + extension_[leader]);
    just_sent_ = leader;
  }

  void restart() override {
    recent_.setConstant(1 / double(recent_.rows()));
    rise_.setZero();
    extension_.setZero();
    position_ = 0, pause_ = 0, just_sent_ = kNoCommand;
  }

  void transfer(const Archive& archive) override {
    const Archive own = archive.scope("thresholds");
    own.matrix("recent", recent_);
    own.matrix("rise", rise_);
    own.matrix("extension", extension_);
    own.number("position", position_, 0, double(recent_.cols() - 1));
    own.number("pause", pause_);
    own.number("just_sent", just_sent_, kNoCommand, 1e6);
  }

 private:
  AdaptiveThresholds rule_;
  double rise_retained_, extension_retained_;
  Eigen::MatrixXd recent_;
  Eigen::ArrayXd rise_, extension_;  // above their bases, for each class
  Index position_;
  double pause_;
  int just_sent_;
};

class EffortRule final : public CommandRule {
 public:
  EffortRule(const Effort& rule, Index classes) : hold_(rule), classes_(classes) {
    if (!std::isfinite(rule.idle_level) || rule.pause < 0 || rule.repeat < 0)
      refuse("The effort rule needs a finite idle level, and no negative pause or repeat.");
    set_threshold(rule.threshold);
  }

  void smooth(Eigen::VectorXd& evidence) override {
    if (holds()) held_evidence_ = evidence[hold_.task()];
  }

  bool agrees(int leader, double evidence) override {
    const Effort& rule = hold_.rule();
    if (holds()) hold_.follow(held_evidence_, leader == kNoCommand);
    const bool repeats =
        leader == hold_.task() && rule.repeat > 0 && hold_.windows() >= rule.repeat;
    return leader != kNoCommand && evidence > rule.threshold && (!holds() || repeats);
  }

  void sent(int leader) override { hold_.begin(leader); }
  void set_threshold(double threshold) override {
    if (!(threshold > 0 && threshold <= 1))
      refuse("The threshold of intent must lie above 0 and at most at 1, not at ", threshold, ".");
    hold_.set_threshold(threshold);
  }
  void restart() override { hold_.end(); }
  void transfer(const Archive& archive) override { hold_.transfer(archive, classes_); }

 private:
  bool holds() const { return hold_.task() != kNoCommand; }

  Hold hold_;
  Index classes_;
  double held_evidence_ = 0;
};

}  // namespace

std::unique_ptr<CommandRule> make_rule(const Effort& rule, Index classes) {
  return std::make_unique<EffortRule>(rule, classes);
}

std::unique_ptr<CommandRule> make_rule(const Accumulation& rule, Index classes) {
  return std::make_unique<AccumulationRule>(rule, classes);
}

std::unique_ptr<CommandRule> make_rule(const AdaptiveThresholds& rule, Index classes) {
  return std::make_unique<ThresholdRule>(rule, classes);
}

std::unique_ptr<CommandRule> make_rule(const Dwell& rule, Index) {
  return std::make_unique<DwellRule>(rule);
}

}  // namespace geobci::detail
