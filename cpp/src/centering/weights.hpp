// The weights of successive updates under a Schedule.
#pragma once

#include "geobci/classifier.hpp"
#include "linalg/archive.hpp"

namespace geobci::detail {

/// The share of a quantity that is left after one step.
inline double retention(double half_life) {
  if (!(half_life > 0)) refuse("A half-life must be positive, not ", half_life, ".");
  return std::exp2(-1 / half_life);
}

class Weights {
 public:
  explicit Weights(Schedule schedule)
      : schedule_(schedule), floor_(1 - retention(schedule.half_life)) {
    if (!(schedule.prior >= 0))
      refuse("The prior's weight must not be negative, but is ", schedule.prior, ".");
  }

  bool active() const { return updates_ < schedule_.limit; }
  double next() { return std::max(floor_, 1 / (++updates_ + head_start_ + schedule_.prior)); }
  void restart(double head_start) { updates_ = 0, head_start_ = head_start; }

  void transfer(const Archive& archive) {
    archive.number("updates", updates_);
    archive.number("head_start", head_start_);
  }

 private:
  Schedule schedule_;
  double floor_, updates_ = 0, head_start_ = 0;
};

}  // namespace geobci::detail
