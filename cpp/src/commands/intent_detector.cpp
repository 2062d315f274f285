#include "commands/intent_detector.hpp"

#include "commands/tracked_evidence.hpp"

namespace geobci::detail {
namespace {

std::optional<Recenter> own_recenter(const IntentSettings& settings, bool shared, Index channels,
                                     Index bands, Precision precision) {
  if (settings.references.empty() && shared) return std::nullopt;
  if (Index(settings.references.size()) != bands)
    refuse("With this classifier, the intent detector needs one reference for each band.");
  return Recenter({settings.references, settings.rebias, {}, std::nullopt, precision}, channels);
}

/// To be refitted, it needs a row for idling too.
Linear starting_readout(const IntentSettings& settings, Index features) {
  const Index tasks = Index(settings.tasks.size()), rows = tasks + settings.retraining.has_value();
  require_shape(settings.readout.weights, tasks, features, "intent weights");
  require_shape(settings.readout.bias, tasks, 1, "intent bias");
  require_shape(settings.smoothing.idle_log_odds, tasks, 1, "idle log-odds");
  Linear readout{Matrix::Zero(rows, features), Eigen::VectorXd::Zero(rows)};
  readout.weights.topRows(tasks) = settings.readout.weights;
  readout.bias.head(tasks) = settings.readout.bias;
  return readout;
}

}  // namespace

IntentDetector::IntentDetector(const IntentSettings& settings, const Recenter* shared,
                               Index classes, Index channels, Index bands, Precision precision)
    : tasks_(settings.tasks),
      evidence_(make_evidence(settings.smoothing)),
      recenter_(own_recenter(settings, shared != nullptr, channels, bands, precision)),
      tangents_(recenter_ ? recenter_->tangents() : shared->tangents()),
      readout_(starting_readout(settings, bands * tangent_size(channels)), settings.retraining,
               tangents_),
      log_odds_(readout_.rows()),
      by_class_(Eigen::VectorXd::Zero(classes)),
      pause_(settings.pause) {
  for (const int k : tasks_)
    if (k < 0 || k >= classes)
      refuse("Class ", k, " is to be a task, but there are ", classes, ".");
  if (pause_.begin < 0 || pause_.end < pause_.begin)
    refuse("The pause after a trial must begin at 0 or later, and end no earlier.");
}

// The learner refits at kNoLabel. That is kept to the end of a trial, so that it refits once for
// each, and the detector does not change while the next is under way.
void IntentDetector::follow_cues(int label, bool cued) {
  if (label >= 0) {
    since_trial_ = 0;
    label_ = int(std::find(tasks_.begin(), tasks_.end(), label) - tasks_.begin());
    return;
  }
  if (since_trial_ != kNoTrial && ++since_trial_ > pause_.end) since_trial_ = kNoTrial;
  if (since_trial_ == kNoTrial || since_trial_ > pause_.begin) {
    label_ = since_trial_ == kNoTrial || cued ? kUnlearned : idling();
  } else {
    label_ = kNoLabel;
  }
}

const Eigen::VectorXd& IntentDetector::detect(const Bands* covariances) {
  detected_ = covariances && (!recenter_ || recenter_->apply(*covariances, true));
  if (detected_) {
    readout_.score({log_odds_.data(), log_odds_.size()}, tangents_);
    if (readout_.learns()) log_odds_.head(idling()).array() -= log_odds_[idling()];
    detected_ = log_odds_.allFinite();
  }
  const Eigen::ArrayXd& evidence = evidence_->add(detected_ ? log_odds_.data() : nullptr);
  for (Index i = 0; i < evidence.size(); ++i) by_class_[tasks_[i]] = evidence[i];
  return by_class_;
}

void IntentDetector::adapt(bool repaired) {
  if (!detected_) return;
  evidence_->adapt();
  readout_.learn(tangents_, repaired ? kUnlearned : label_);
  if (recenter_) recenter_->adapt();
}

void IntentDetector::learn_idling(const Bands* covariances) {
  detect(covariances);
  if (detected_) evidence_->adapt();
}

void IntentDetector::restart_centering(double updates) {
  evidence_->restart_centering(updates);
  if (recenter_) recenter_->restart(updates);
}

void IntentDetector::restart() {
  evidence_->restart();
  since_trial_ = kNoTrial;
}

void IntentDetector::transfer(const Archive& archive) {
  evidence_->transfer(archive);
  if (recenter_) recenter_->transfer(archive.scope("rebias"));
  readout_.transfer(archive);
  if (readout_.learns()) archive.number("since_trial", since_trial_, kNoTrial);
}

}  // namespace geobci::detail
