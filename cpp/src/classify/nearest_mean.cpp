#include "classify/nearest_mean.hpp"

#include "linear/fisher.hpp"

namespace geobci::detail {
namespace {

constexpr double kSingleReach =
    5;  // a tangent this long has an exponential of condition 1,200 at most

}  // namespace

NearestMeanClassifier::NearestMeanClassifier(const NearestMeanSettings& settings, Index channels,
                                             Precision precision)
    : prototypes_(std::make_unique<Prototypes>(settings.model, channels)),
      recenter_({{settings.model.reference},
                 settings.rebias,
                 settings.tracking,
                 settings.balance,
                 precision},
                channels),
      rebias_(settings.rebias.limit > 0),
      retrains_(settings.retraining.has_value()),
      supervised_(retrains_ && settings.retraining->supervised),
      centered_(channels),
      point_(channels),
      relative_(channels, Index(prototypes_->means.size()), precision),
      squared_distances_(prototypes_->means.size()) {
  if (precision == Precision::kSingle && filters())
    single_ = {ExponentialOf<float>(channels), PaddedOf<float>(channels)};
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
  if (!recenter_.apply(covariances, filters(), !filters() || retrains_ ? &centered_ : nullptr) ||
      (filters() && !filter_tangent()))
    return false;
  for (Index k = 0; k < classes(); ++k)
    relative_.queue(k, filters() ? point_ : centered_,
                    filters() ? prototypes_->frames[k].frame() : prototypes_->means[k].frame());
  if (!relative_.compute(Function::kRoughLogNorm)) return false;
  for (Index k = 0; k < classes(); ++k) squared_distances_[k] = relative_.squared_norm(k);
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
  if (!single_ || !(inner(point_, point_) < kSingleReach * kSingleReach))
    return recenter_.workspace().exponential(point_, point_);
  single_->point.take(point_);
  const bool finite = single_->of(single_->point, single_->point);
  point_.take(single_->point);
  return finite;
}

void NearestMeanClassifier::adapt(int label) {
  recenter_.adapt();
  if (!retrains_) return;
  if (!supervised_ && label != kUnlearned) squared_distances_.minCoeff(&label);
  if (learner_) {
    learner_->step(centered_, label, recenter_.workspace());
  } else if (retrainer_->step(rebias_ ? centered_ : *input_, label, prototypes_)) {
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
                                            Index bands, Precision precision) {
  if (bands != 1) refuse("MDM and FgMDM take one frequency band, not ", bands, ".");
  return std::make_unique<NearestMeanClassifier>(settings, channels, precision);
}

}  // namespace geobci::detail
