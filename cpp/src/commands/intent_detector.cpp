#include "commands/intent_detector.hpp"

#include "commands/tracked_evidence.hpp"

namespace geobci::detail {
namespace {

const Matrix& checked_weights(const IntentSettings& settings, Index features) {
  const Index tasks = Index(settings.tasks.size());
  require_shape(settings.readout.weights, tasks, features, "intent weights");
  require_shape(settings.readout.bias, tasks, 1, "intent bias");
  require_shape(settings.smoothing.idle_log_odds, tasks, 1, "idle log-odds");
  return settings.readout.weights;
}

}  // namespace

IntentDetector::IntentDetector(const IntentSettings& settings, const Classifier& classifier,
                               Index channels, Index bands)
    : tasks_(settings.tasks),
      evidence_(make_evidence(settings.smoothing)),
      tangents_(classifier.tangents()),
      weights_(checked_weights(settings, bands * tangent_size(channels)), channels, bands),
      bias_(settings.readout.bias),
      log_odds_(bias_),
      by_class_(Eigen::VectorXd::Zero(classifier.classes())) {
  for (const int k : tasks_)
    if (k < 0 || k >= classifier.classes())
      refuse("Class ", k, " is to be a task, but there are ", classifier.classes(), ".");
  if (settings.references.empty() && tangents_) return;
  if (Index(settings.references.size()) != bands)
    refuse("With this classifier, the intent detector needs one reference for each band.");
  tangents_ =
      &recenter_.emplace(settings.references, channels, settings.rebias, std::nullopt).tangents();
}

const Eigen::VectorXd& IntentDetector::detect(const Bands* covariances) {
  detected_ = covariances && (!recenter_ || recenter_->apply(*covariances, true));
  if (detected_) {
    log_odds_ = bias_;
    weights_.add_products({log_odds_.data(), log_odds_.size()}, *tangents_);
    detected_ = log_odds_.allFinite();
  }
  const Eigen::ArrayXd& evidence = evidence_->add(detected_ ? log_odds_.data() : nullptr);
  for (Index i = 0; i < evidence.size(); ++i) by_class_[tasks_[i]] = evidence[i];
  return by_class_;
}

void IntentDetector::adapt() {
  if (!detected_) return;
  evidence_->adapt();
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

void IntentDetector::transfer(const Archive& archive) {
  evidence_->transfer(archive);
  if (recenter_) recenter_->transfer(archive.scope("rebias"));
}

}  // namespace geobci::detail
