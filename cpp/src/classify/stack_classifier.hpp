// MDM and FgMDM over the caller's stacks of matrices: what the scikit-learn estimators stand on.
#pragma once

#include "classify/nearest_mean.hpp"

namespace geobci::detail {

class StackClassifier {
 public:
  StackClassifier(NearestMeanSettings settings, Precision precision);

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
  void require_fit(const Stack& matrices) const;

  NearestMeanSettings settings_;
  Index channels_;
  Precision precision_;
  std::unique_ptr<NearestMeanClassifier> online_;
};

}  // namespace geobci::detail
