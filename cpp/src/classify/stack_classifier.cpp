#include "classify/stack_classifier.hpp"

#include "linalg/checks.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"

namespace geobci::detail {
namespace {

void classify(NearestMeanClassifier& classifier, const Stack& matrices, Index i, Padded& matrix,
              double* squared_distances, double* probabilities) {
  const Index classes = classifier.classes();
  interruption_point();
  load(matrix, matrices, i);
  if (!classifier.classify({&matrix}, probabilities + i * classes))
    refuse(matrices.label(i),
           " is too close to singular, seen from the training data. Use a shrinkage estimator, "
           "such as estimator=\"lwf\".");
  Scores(squared_distances + i * classes, classes) = classifier.squared_distances();
}

}  // namespace

StackClassifier::StackClassifier(NearestMeanSettings settings, Precision precision)
    : settings_(std::move(settings)),
      channels_(settings_.model.reference.rows()),
      precision_(precision),
      online_(std::make_unique<NearestMeanClassifier>(settings_, channels_, precision_)) {}

void StackClassifier::require_fit(const Stack& matrices) const {
  if (matrices.size != channels_)
    refuse(matrices.name, " has ", matrices.size, " channels, but the classifier was fitted on ",
           channels_, ". Use the same channels.");
  require_all_definite(matrices);
}

std::unique_ptr<StackClassifier> StackClassifier::snapshot() {
  return std::make_unique<StackClassifier>(fixed_settings(), precision_);
}

void StackClassifier::predict(const Stack& matrices, double* squared_distances,
                              double* probabilities) {
  require_fit(matrices);
  if (matrices.count < kMany) {
    Padded matrix(channels_);
    for (Index i = 0; i < matrices.count; ++i)
      classify(*online_, matrices, i, matrix, squared_distances, probabilities);
    return;
  }
  const NearestMeanSettings fixed = is_fixed() ? settings_ : fixed_settings();
  parallel_for(matrices.count, double(classes()) * spectral_flops(channels_), [&]() -> Task {
    return [&, own = std::make_shared<NearestMeanClassifier>(fixed, channels_, precision_),
            matrix = Padded(channels_)](Index i) mutable {
      classify(*own, matrices, i, matrix, squared_distances, probabilities);
    };
  });
}

void StackClassifier::predict_online(const Stack& matrices, const std::vector<int>& labels,
                                     double* squared_distances, double* probabilities) {
  require_fit(matrices);
  if (!labels.empty() && Index(labels.size()) != matrices.count)
    refuse("There must be one label for each matrix.");
  for (const int label : labels)
    if (label < 0 || label >= classes()) refuse("There is no class ", label, ".");
  // Only a later matrix can fail once an earlier one has changed the state.
  const Archive::Fields before = matrices.count > 1 ? state() : Archive::Fields();
  try {
    Padded matrix(channels_);
    for (Index i = 0; i < matrices.count; ++i) {
      classify(*online_, matrices, i, matrix, squared_distances, probabilities);
      online_->adapt(labels.empty() ? kNoLabel : labels[i]);
    }
  } catch (...) {
    if (!before.empty()) restore(before);
    throw;
  }
}

Archive::Fields StackClassifier::state() {
  Archive::Fields fields;
  online_->transfer(Archive::saving(fields));
  return fields;
}

void StackClassifier::restore(const Archive::Fields& state) {
  auto restored = std::make_unique<NearestMeanClassifier>(settings_, channels_, precision_);
  restored->transfer(Archive::restoring(state));
  online_ = std::move(restored);
}

}  // namespace geobci::detail
