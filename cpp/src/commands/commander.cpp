#include "commands/commander.hpp"

namespace geobci::detail {

Commander::Commander(const CommandRules& rules, Index classes)
    : needs_intent_(rules.effort.has_value()),
      silent_(classes),
      evidence_(classes),
      switch_within_(rules.switch_within) {
  if (rules.effort) rules_.push_back(make_rule(*rules.effort, classes));
  if (rules.accumulation) rules_.push_back(make_rule(*rules.accumulation, classes));
  if (rules.thresholds) rules_.push_back(make_rule(*rules.thresholds, classes));
  if (rules.dwell) rules_.push_back(make_rule(*rules.dwell, classes));
  for (const int k : rules.silent) {
    if (k < 0 || k >= classes)
      refuse("Class ", k, " is to be silent, but there are ", classes, ".");
    silent_[k] = true;
  }
}

int Commander::decide(const double* by_class, bool gated) {
  int leader = kNoCommand;
  double evidence = 0;
  if (!gated) {
    evidence_ = Eigen::Map<const Eigen::VectorXd>(by_class, evidence_.size());
    for (const auto& rule : rules_) rule->smooth(evidence_);
    evidence = evidence_.maxCoeff(&leader);
  }
  bool agreed = !gated && !silent_[leader];
  for (const auto& rule : rules_) agreed &= rule->agrees(leader, evidence);
  const bool may_switch = switch_left_ > 0;
  if (may_switch) --switch_left_;
  if (!agreed) return kNoCommand;

  for (const auto& rule : rules_) rule->sent(leader);
  const bool switched = may_switch && leader != previous_;
  switch_left_ = switched ? 0 : switch_within_;
  previous_ = leader;
  return switched ? int(evidence_.size()) : leader;
}

void Commander::set_threshold(double threshold) {
  for (const auto& rule : rules_) rule->set_threshold(threshold);
}

void Commander::restart() {
  for (const auto& rule : rules_) rule->restart();
  switch_left_ = 0;
}

void Commander::transfer(const Archive& archive) {
  for (const auto& rule : rules_) rule->transfer(archive);
  archive.number("switch_left", switch_left_);
  archive.number("previous", previous_, kNoCommand, double(evidence_.size()));
}

}  // namespace geobci::detail
