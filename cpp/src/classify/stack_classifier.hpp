// MDM and FgMDM over the caller's stacks of matrices: what the scikit-learn estimators stand on.
#pragma once

#include "classify/nearest_mean.hpp"

namespace geobci::detail {

class StackClassifier {
 public:
  StackClassifier(NearestMeanSettings settings, Precision precision);

  /// From so many matrices on, each thread predicts with a copy of its own.
  static constexpr Index kMany = 16;

  /// One that predicts as this one does now, and never adapts.
  std::unique_ptr<StackClassifier> snapshot();
  Index classes() const { return online_->classes(); }
  /// Each fills one row of squared distances and one of probabilities for each matrix.
  void predict(const Stack& matrices, double* squared_distances, double* probabilities);
  /// In order: predicts each matrix, then adapts to it. `labels` may be empty.
  void predict_online(const Stack& matrices, const std::vector<int>& labels,
                      double* squared_distances, double* probabilities);

  NearestMean model() { return online_->model(); }
  Archive::Fields state();
  void restore(const Archive::Fields& state);

 private:
  bool is_fixed() const { return settings_.rebias.limit == 0 && !settings_.retraining; }
  NearestMeanSettings fixed_settings() { return {model(), Schedule::off(), {}, {}}; }
  void require_fit(const Stack& matrices) const;

  NearestMeanSettings settings_;
  Index channels_;
  Precision precision_;
  std::unique_ptr<NearestMeanClassifier> online_;
};

}  // namespace geobci::detail
