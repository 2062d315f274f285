#include "classify/nearest_mean.hpp"

#include "linear/fisher.hpp"

namespace geobci::detail {

NearestMeanClassifier::NearestMeanClassifier(const NearestMeanSettings& settings, Index channels)
    : prototypes_(std::make_unique<Prototypes>(settings.model, channels)),
      recenter_({settings.model.reference}, channels, settings.rebias, settings.balance),
      rebias_(settings.rebias.limit > 0),
      retrains_(settings.retraining.has_value()),
      supervised_(retrains_ && settings.retraining->supervised),
      point_(channels),
      relative_(channels, Index(prototypes_->means.size())),
      squared_distances_(relative_.capacity()) {
  if (!retrains_) return;
  const std::vector<int>& labels = settings.retraining->labels;
  const std::vector<Index> counts = count_classes(labels, Index(labels.size()), filters() ? 2 : 1);
  if (Index(counts.size()) != classes())
    refuse("The model's calibration labels do not match its classes.");
  class_counts_ =
      Eigen::Map<const Eigen::Matrix<Index, Eigen::Dynamic, 1>>(counts.data(), classes())
          .cast<double>();
  if (filters()) {
    retrainer_.emplace(settings, rebias_);
  } else {
    learner_.emplace(prototypes_->means, class_counts_, channels,
                     supervised_ ? settings.retraining->delay : 0);
  }
}

bool NearestMeanClassifier::classify(const Bands& covariances, double* probabilities) {
  input_ = covariances[0];
  if (!recenter_.apply(covariances, filters()) || (filters() && !filter_tangent())) return false;
  Workspace& workspace = recenter_.workspace();
  for (Index k = 0; k < classes(); ++k) {
    if (filters()) {
      whiten(relative_[k], point_, prototypes_->frames[k].frame(), workspace.scratch);
    } else {
      prototypes_->means[k].center(relative_[k], recenter_.centered(), workspace);
    }
  }
  relative_.apply(Function::kRoughLogNorm, classes());
  for (Index k = 0; k < classes(); ++k) {
    if (!(relative_.condition(k) < kSingular)) return false;
    squared_distances_[k] = relative_.log_norm2(k);
  }
  Scores shares(probabilities, classes());
  shares = squared_distances_.cwiseMax(1e-200).cwiseInverse();
  normalize(shares);
  return true;
}

bool NearestMeanClassifier::filter_tangent() {
  const TangentRows& rows = prototypes_->filters;
  const Padded& tangent = recenter_.tangents()[0];
  combine(point_, {inner(rows(0, 0), tangent)}, {rows(0, 0)});
  for (Index j = 1; j < rows.rows(); ++j)
    combine(point_, {1, inner(rows(j, 0), tangent)}, {point_, rows(j, 0)});
  return recenter_.workspace().exponential(point_, point_);
}

void NearestMeanClassifier::adapt(int label) {
  recenter_.adapt();
  if (!retrains_) return;
  if (!supervised_ && label != kUnlearned) squared_distances_.minCoeff(&label);
  if (learner_) {
    learner_->step(recenter_.centered(), label, recenter_.workspace());
  } else if (retrainer_->step(rebias_ ? recenter_.centered() : *input_, label, prototypes_)) {
    if (!rebias_) recenter_.reference(0) = prototypes_->reference;
  }
}

NearestMean NearestMeanClassifier::model() {
  NearestMean current{recenter_.reference(0).matrix(), prototypes_->model.filters, {}};
  for (const MovingMean& mean : prototypes_->means) current.class_means.push_back(mean.matrix());
  return current;
}

void NearestMeanClassifier::transfer(const Archive& archive) {
  recenter_.transfer(archive);
  if (!retrains_) return;
  if (retrainer_) {
    retrainer_->transfer(archive.scope("retraining"));
    NearestMean refitted = prototypes_->model;
    archive.resizable("filters", refitted.filters);
    if (refitted.filters.rows() == 0) archive.damaged("filters");
    if (archive.restores()) prototypes_ = std::make_unique<Prototypes>(refitted, point_.rows());
  }
  if (learner_) learner_->transfer(archive.scope("trial"));
  archive.matrix("class_counts", class_counts_);
  for (Index k = 0; k < classes(); ++k) prototypes_->means[k].transfer(archive.scope("class", k));
  if (archive.restores()) prototypes_->factor_means();
}

std::unique_ptr<Classifier> make_classifier(const NearestMeanSettings& settings, Index channels,
                                            Index bands) {
  if (bands != 1) refuse("MDM and FgMDM take one frequency band, not ", bands, ".");
  return std::make_unique<NearestMeanClassifier>(settings, channels);
}

}  // namespace geobci::detail
