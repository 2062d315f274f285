// MDM and FgMDM, with rebias and retraining (Kumar et al. 2019, section IV-A).
#pragma once

#include "centering/recenter.hpp"
#include "classify/classifier.hpp"
#include "learning/retrainer.hpp"
#include "learning/trial_learner.hpp"

namespace geobci::detail {

class NearestMeanClassifier final : public Classifier {
 public:
  NearestMeanClassifier(const NearestMeanSettings& settings, Index channels, Precision precision);

  Index classes() const override { return squared_distances_.size(); }
  /// Probabilities go as the inverse squared distance (Benaroch et al. 2021, section 2.4.2.3).
  bool classify(const Bands& covariances, double* probabilities) override;
  void adapt(int label) override;
  void restart_centering(double updates) override { recenter_.restart(updates); }
  const Padded* whitener(Index band) const override { return &recenter_.whitener(band); }
  double drift() const override { return recenter_.drift(); }
  void transfer(const Archive& archive) override;

  const Eigen::VectorXd& squared_distances() const { return squared_distances_; }
  /// As adapted so far.
  NearestMean model();

 private:
  struct SingleExponential {
    ExponentialOf<float> of;
    PaddedOf<float> point;
  };

  bool filters() const { return prototypes_->filters.rows() > 0; }
  bool filter_tangent();

  std::unique_ptr<Prototypes> prototypes_;
  Recenter recenter_;
  bool rebias_, retrains_, supervised_;
  Eigen::VectorXd class_counts_;
  std::optional<Retrainer> retrainer_;   // of FgMDM
  std::optional<TrialLearner> learner_;  // of MDM

  const Padded* input_ = nullptr;
  Padded centered_, point_;
  std::optional<SingleExponential> single_;
  StreamLogs relative_;
  Eigen::VectorXd squared_distances_;
};

}  // namespace geobci::detail
