// Applies the command rules to a sequence of class probabilities.
#pragma once

#include <memory>

#include "geobci/commands.hpp"
#include "linalg/archive.hpp"

namespace geobci::detail {

class CommandRule {
 public:
  virtual ~CommandRule() = default;

  /// May replace the evidence of a clean window with a smoothed version.
  virtual void smooth(Eigen::VectorXd& /*evidence*/) {}
  /// Called once a window. `leader` is kNoCommand for a gated one.
  virtual bool agrees(int leader, double evidence) = 0;
  virtual void sent(int leader) = 0;
  /// Only the effort rule has one that may change.
  virtual void set_threshold(double /*threshold*/) {}
  virtual void restart() = 0;
  virtual void transfer(const Archive& archive) = 0;
};

std::unique_ptr<CommandRule> make_rule(const Accumulation&, Index classes);
std::unique_ptr<CommandRule> make_rule(const AdaptiveThresholds&, Index classes);
std::unique_ptr<CommandRule> make_rule(const Dwell&, Index classes);
std::unique_ptr<CommandRule> make_rule(const Effort&, Index classes);

class Commander {
 public:
  Commander(const CommandRules& rules, Index classes);

  Index classes() const { return evidence_.size(); }
  /// Whether `decide` takes the evidence of intent, and not the probabilities.
  bool needs_intent() const { return needs_intent_; }
  int decide(const double* by_class, bool gated);
  void set_threshold(double threshold);
  void restart();
  void transfer(const Archive& archive);

 private:
  std::vector<std::unique_ptr<CommandRule>> rules_;
  bool needs_intent_;
  std::vector<bool> silent_;
  Eigen::VectorXd evidence_;
  Index switch_within_, switch_left_ = 0;
  int previous_ = kNoCommand;
};

}  // namespace geobci::detail
