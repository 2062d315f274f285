// Evidence in deviations of the user's recent idling, as in a radar with a constant rate of false
// alarms. So one threshold means one rate of false commands, for any user and on any day.
#pragma once

#include "commands/intent_evidence.hpp"

namespace geobci::detail {

class TrackedEvidence final : public IntentEvidence {
 public:
  explicit TrackedEvidence(const IntentSmoothing& settings);

  const Eigen::ArrayXd& add(const double* log_odds) override;
  void adapt() override;
  void restart_centering(double updates) override;
  void restart() override;
  void transfer(const Archive& archive) override;

  const Eigen::ArrayXd& variance() const { return variance_; }

 private:
  double clip_;
  double averaged_share_;  // of a window's variance, which the moving average keeps
  double level_weight_;
  Eigen::ArrayXd start_, level_, variance_, latest_, change_, score_, held_for_, evidence_;
  Eigen::ArrayXXd recent_, earlier_;
  Index position_ = 0, earlier_position_ = 0;
  Weights weights_;
};

/// The kind that the settings ask for. Refuses settings that do not fit.
std::unique_ptr<IntentEvidence> make_evidence(const IntentSmoothing& settings);

}  // namespace geobci::detail
