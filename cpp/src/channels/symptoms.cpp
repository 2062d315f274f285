#include "channels/symptoms.hpp"

#include "linalg/group.hpp"

namespace geobci::detail {
namespace {

// All are ratios of variances, unless they say otherwise.
constexpr double kNoise = 12;  // of a channel's misfit to its usual one
/// The usual misfit follows a new day only so far, so that a slow failure is still found.
constexpr double kLeastUsual = 0.7, kFirstUsual = 1.5, kMostUsual = 3;
/// A channel that no neighbour predicts may just have a strong rhythm today, or with closed eyes.
/// That is smooth, unlike any noise, so unless the channel is rough its limit is higher.
constexpr double kRough = 4, kRhythmAllowance = 4;
constexpr double kHysteresis = 2;  // by which an accused channel must clear a limit
constexpr double kFaint = 0.01;    // of a channel to the typical one
constexpr double kWild = 1e8;      // the same; past it, rounding would drown the other channels
constexpr double kBridge = 0.05;   // of two channels' difference to the reference's
constexpr double kHumOverOthers = 20, kHumOverSignal = 5;
constexpr double kStillSeconds = 0.1, kFollowSeconds = 10;

/// Shrinkage adds to every difference, but no more than twice the least eigenvalue.
Matrix least_separations(const Matrix& reference) {
  const Index n = reference.rows();
  Group spectrum(n, 1);
  spectrum[0].view() = reference;
  spectrum.diagonalize(1);
  const double floor = 2 * *std::min_element(spectrum.eigenvalues(0), spectrum.eigenvalues(0) + n);
  return Matrix::NullaryExpr(n, n, [&](Index i, Index j) {
    const double bound = reference(i, i) + reference(j, j) - 2 * reference(i, j) - floor;
    return bound > 1e-3 * floor ? bound : -1.0;  // a pair that was always bridged is no fault
  });
}

}  // namespace

Symptoms::Symptoms(const Matrix& reference, double step)
    : residuals_(reference),
      reference_variances_(reference.diagonal()),
      separations_(least_separations(reference)),
      step_(step),
      bad_(ChannelFlags::Zero(reference.rows())),
      dead_(bad_),
      symptoms_(reference.rows()),
      partners_(reference.rows()),
      variances_(reference.rows()),
      gains_(reference.rows()),
      margins_(reference.rows()),
      limits_(reference.rows()),
      sorted_(reference.rows()),
      usual_(Eigen::ArrayXd::Constant(reference.rows(), kFirstUsual)) {}

void Symptoms::distrust(const ChannelFlags& bad) {
  bad_ = bad;
  residuals_.distrust(bad);
}

bool Symptoms::examine(Padded& covariance, const SampleLevels& levels,
                       const ChannelFlags& accused) {
  margins_ = 1 + (kHysteresis - 1) * accused.cast<double>();
  if (!find_dead(covariance, levels)) return false;
  residuals_.measure(covariance);
  for (Index c = 0; c < dead_.size(); ++c)
    if (dead_[c]) residuals_.set_aside(c);
  if (windows_ == 0) level_ = typical_gain_;
  find_bridges(covariance);
  find_noise(levels);
  find_mains(levels);
  follow_the_day();
  return true;
}

bool Symptoms::find_dead(Padded& covariance, const SampleLevels& levels) {
  variances_ = covariance.view().diagonal();
  gains_ = variances_ / reference_variances_;
  for (Index c = 0; c < dead_.size(); ++c) {
    symptoms_[c] = Fault::kNone;
    if (levels.still_for[c] >= kStillSeconds || !(gains_[c] > 0)) symptoms_[c] = Fault::kFlat;
    if (!std::isfinite(gains_[c])) symptoms_[c] = Fault::kNaN;
    dead_[c] = symptoms_[c] != Fault::kNone;
  }
  if (dead_.all()) return false;
  typical_gain_ = median(gains_, dead_);
  // When most channels are noisy, the others are not faint.
  const double faint = kFaint * (windows_ > 0 ? std::min(typical_gain_, level_) : typical_gain_);
  for (Index c = 0; c < dead_.size(); ++c) {
    if (!dead_[c] && gains_[c] < faint * margins_[c]) symptoms_[c] = Fault::kFlat;
    if (!dead_[c] && gains_[c] > kWild * typical_gain_) symptoms_[c] = Fault::kNoisy;
    dead_[c] = symptoms_[c] != Fault::kNone;
    if (dead_[c]) clear_channel(covariance, c);
  }
  return true;
}

void Symptoms::find_bridges(const Padded& covariance) {
  const double limit = kBridge * std::min(level_, typical_gain_);
  const bool all_alive = !dead_.any();
  for (Index i = 1; i < dead_.size(); ++i) {
    const double *products = covariance.row(i), *separations = separations_.row(i).data();
    const Eigen::Map<const Eigen::ArrayXd> with(products, i), apart(separations, i);
    const double closest = (variances_.head(i) - 2 * with - kHysteresis * limit * apart).minCoeff();
    if (variances_[i] + closest > 0 && all_alive) continue;  // the usual case, in one sweep
    for (Index j = 0; j < i; ++j) {
      const double difference = variances_[i] + variances_[j] - 2 * products[j];
      if (difference >= kHysteresis * limit * separations[j] || dead_[i] || dead_[j]) continue;
      const bool known = bad_[i] || bad_[j];
      if (!known && difference >= limit * separations[j]) continue;
      for (const Index c : {i, j}) {
        if (known && !bad_[c]) continue;  // one end carries the signal of both
        symptoms_[c] = Fault::kBridged;
        partners_[c] = i + j - c;
        residuals_.set_aside(c);
      }
    }
  }
}

void Symptoms::find_noise(const SampleLevels& levels) {
  const double rough = kRough * median(levels.roughness, dead_);
  for (Index c = 0; c < limits_.size(); ++c)
    limits_[c] =
        kNoise * usual_[c] / margins_[c] * (levels.roughness[c] > rough ? 1 : kRhythmAllowance);
  const Eigen::ArrayXd& ratios = residuals_.ratios();
  const ChannelFlags& aside = residuals_.aside();
  // If all are bad they are held against each other, or none could be cleared at a new gain.
  double typical = median(ratios, aside.all() ? dead_ : aside);
  // Several noisy channels raise the median too, so the search goes by the running level.
  while (aside.size() - aside.count() > std::max<Index>(1, aside.size() / 4)) {
    if ((aside || ratios <= std::min(typical, level_) * limits_).all()) break;
    Index worst = 0;
    for (Index c = 1; c < aside.size(); ++c)
      if (aside[worst] || (!aside[c] && ratios[c] > ratios[worst])) worst = c;
    residuals_.set_aside(worst);
    typical = median(ratios, aside);
  }
  scale_ = std::max(typical, level_);
  // The few that are left may be failing too, and would make the others look noisy on their return.
  const bool few = 2 * (bad_ || dead_).count() > bad_.size() && !aside.all();
  if (typical > 0 && std::isfinite(typical) && !few)
    level_ *= std::pow(typical / level_, std::max(1 / ++windows_, step_ / kFollowSeconds));
  for (Index c = 0; c < aside.size(); ++c)
    if (aside[c] && symptoms_[c] == Fault::kNone && misfit(c) > limits_[c])
      symptoms_[c] = Fault::kNoisy;
}

void Symptoms::find_mains(const SampleLevels& levels) {
  const double others = median(levels.hum, dead_);
  for (Index c = 0; c < dead_.size(); ++c) {
    if (symptoms_[c] != Fault::kNone && symptoms_[c] != Fault::kNoisy) continue;
    if (margins_[c] * levels.hum[c] >
        std::max(kHumOverOthers * others, kHumOverSignal * variances_[c]))
      symptoms_[c] = Fault::kMains;
  }
}

// Equal steps up and down settle on the median, which no burst moves far.
void Symptoms::follow_the_day() {
  const double rise = 1 + step_ / kFollowSeconds;
  for (Index c = 0; c < usual_.size(); ++c) {
    if (residuals_.aside()[c] || margins_[c] > 1) continue;
    const double moved = misfit(c) > usual_[c] ? usual_[c] * rise : usual_[c] / rise;
    usual_[c] = std::clamp(moved, kLeastUsual, kMostUsual);
  }
}

double Symptoms::median(const Eigen::ArrayXd& values, const ChannelFlags& left_out) {
  double *first = sorted_.data(), *end = first;
  for (Index c = 0; c < values.size(); ++c)
    if (!left_out[c] && !std::isnan(values[c])) *end++ = values[c];
  if (end == first) return 0;
  double* middle = first + (end - first - 1) / 2;
  std::nth_element(first, middle, end);
  return *middle;
}

void Symptoms::transfer(const Archive& archive) {
  archive.number("level", level_, 0, std::numeric_limits<double>::max());
  archive.number("windows", windows_);
  archive.matrix("usual", usual_);
}

}  // namespace geobci::detail
