#include "learning/training_set.hpp"

#include "linear/fisher.hpp"

namespace geobci::detail {

TrainingSet::TrainingSet(const NearestMeanSettings& settings, bool recentered)
    : channels_(settings.model.reference.rows()),
      capacity_(settings.retraining->capacity),
      classes_(settings.model.class_means.size()),
      recentered_(recentered),
      labels_(settings.retraining->labels),
      point_(recentered ? Matrix::Identity(channels_, channels_) : settings.model.reference),
      seen_(double(labels_.size())),
      tangent_(channels_),
      workspace_(channels_) {
  const Matrix& matrices = settings.retraining->matrices;
  require_shape(matrices, Index(labels_.size()), channels_ * channels_, "calibration matrices");
  if (capacity_ < 2 * Index(classes_))
    refuse("Retraining needs room for two examples of each class, but has room for ", capacity_,
           ".");
  examples_.assign(matrices.data(), matrices.data() + matrices.size());
  if (recentered)
    recenter(Stack(matrices.data(), matrices.rows(), channels_), settings.model.reference,
             examples_.data());
}

void TrainingSet::add(const Padded& example, int label) {
  while (Index(labels_.size()) >= capacity_) drop_oldest_of_largest_class();
  const std::size_t entries = channels_ * channels_;
  if (examples_.size() == examples_.capacity())  // grow by steps, but never past the stated bound
    examples_.reserve(std::min<std::size_t>(capacity_, 2 * labels_.size()) * entries);
  examples_.resize(examples_.size() + entries);
  example.copy_to(&examples_[examples_.size() - entries]);
  labels_.push_back(label);
  if (recentered_) return;
  point_.center(tangent_, example, workspace_);
  if (workspace_.apply(Function::kLog, tangent_)) point_.move(tangent_, 1 / ++seen_, workspace_);
}

void TrainingSet::drop_oldest_of_largest_class() {
  const std::vector<Index> counts = count_classes(labels_, Index(labels_.size()), 0);
  const auto largest = std::max_element(counts.begin(), counts.end()) - counts.begin();
  const auto oldest = std::find(labels_.begin(), labels_.end(), largest);
  const auto first = examples_.begin() + (oldest - labels_.begin()) * channels_ * channels_;
  examples_.erase(first, first + channels_ * channels_);
  labels_.erase(oldest);
}

std::unique_ptr<Prototypes> TrainingSet::fit() const {
  const Stack examples(examples_.data(), Index(labels_.size()), channels_);
  return std::make_unique<Prototypes>(fit_fgmdm(examples, labels_, point_.matrix()), channels_);
}

void TrainingSet::transfer(const Archive& archive) {
  const Index entries = channels_ * channels_, count = Index(labels_.size());
  Matrix examples = Eigen::Map<Matrix>(examples_.data(), count, entries);
  Matrix labels = Eigen::Map<Eigen::VectorXi>(labels_.data(), count).cast<double>();
  archive.resizable("examples", examples);
  archive.resizable("labels", labels);
  archive.number("seen", seen_);
  point_.transfer(archive);
  if (!archive.restores()) return;
  if (examples.cols() != entries || labels.size() != examples.rows() || !examples.allFinite() ||
      !(labels.array() >= 0 && labels.array() < double(classes_)).all())
    archive.damaged("examples");
  examples_.assign(examples.data(), examples.data() + examples.size());
  labels_.resize(labels.size());
  for (Index i = 0; i < labels.size(); ++i) labels_[i] = int(labels.data()[i]);
  if (count_classes(labels_, examples.rows(), 2).size() != classes_) archive.damaged("labels");
}

}  // namespace geobci::detail
