#include "learning/example_memory.hpp"

#include "linear/band_discriminants.hpp"
#include "linear/shares.hpp"

namespace geobci::detail {
namespace {

constexpr double kHalfLifeExamples = 600;
constexpr double kEarlierDay = 0.6;  // of an example's weight, for each baseline since
constexpr double kExamplesATrial = 3;
/// Before any score tells, the discriminants gain their share as examples come in: half of
/// `kFullShare` with `kHalfTrust` examples' weight. The start gives up a third as much.
constexpr double kFullShare = 1.5, kHalfTrust = 90;
constexpr double kPull = 1;  // toward those shares, in trials
constexpr int kSweeps = 20;

}  // namespace

ExampleMemory::ExampleMemory(const Linear& start, const Retraining& settings, Index bands)
    : start_(start), bands_(bands), capacity_(settings.capacity) {
  const Index count = Index(settings.labels.size());
  if (capacity_ < 1) refuse("Retraining needs room for at least one example.");
  if (count > 0) require_shape(settings.matrices, count, start.weights.cols(), "examples");
  for (Index i = 0; i < count; ++i) {
    const int label = settings.labels[i];
    if (label < 0 || label >= classes())
      refuse("An example is of class ", label, ", but there are ", classes(), ".");
    examples_.push_back(
        {label, kEarlierDay, settings.matrices.row(i), Matrix::Zero(members(), classes())});
  }
  forget_excess();
}

Index ExampleMemory::members() const { return 1 + bands_ * kDiscriminantsABand; }

void ExampleMemory::add(const Matrix& vectors, const std::vector<int>& labels, bool new_day) {
  if (discriminants_.empty()) fit_discriminants();
  const double kept = std::exp2(-double(vectors.rows()) / kHalfLifeExamples);
  for (Example& example : examples_)  // the floor keeps a class that is never cued from vanishing
    example.weight = std::max(1e-6, example.weight * kept * (new_day ? kEarlierDay : 1));
  for (Index i = 0; i < vectors.rows(); ++i)
    examples_.push_back({labels[i], 1, vectors.row(i), scores_of(vectors.row(i))});
  forget_excess();
}

Matrix ExampleMemory::scores_of(const Eigen::RowVectorXd& vector) const {
  Matrix scores(members(), classes());
  scores.row(0) = vector * start_.weights.transpose() + start_.bias.transpose();
  for (Index i = 0; i + 1 < members(); ++i) {
    const Eigen::RowVectorXd band =
        vector.segment(i / kDiscriminantsABand * features(), features());
    scores.row(i + 1) =
        band * discriminants_[i].weights.transpose() + discriminants_[i].bias.transpose();
  }
  return scores;
}

void ExampleMemory::forget_excess() {
  std::vector<Index> counts(classes());
  for (const Example& example : examples_) ++counts[example.label];
  while (Index(examples_.size()) > capacity_) {
    const auto largest = std::max_element(counts.begin(), counts.end()) - counts.begin();
    --counts[largest];
    examples_.erase(std::find_if(examples_.begin(), examples_.end(),
                                 [&](const Example& e) { return e.label == largest; }));
  }
}

void ExampleMemory::fit_discriminants() {
  const Index count = Index(examples_.size());
  std::vector<int> labels;
  Eigen::VectorXd weights(count);
  for (Index i = 0; i < count; ++i) {
    labels.push_back(examples_[i].label);
    weights[i] = examples_[i].weight;
  }
  discriminants_.clear();
  Matrix vectors(count, features());
  for (Index band = 0; band < bands_; ++band) {
    for (Index i = 0; i < count; ++i)
      vectors.row(i) = examples_[i].vector.segment(band * features(), features());
    for (Linear& each : band_discriminants(vectors, labels, weights, classes()))
      discriminants_.push_back(std::move(each));
  }
}

Eigen::VectorXd ExampleMemory::shares() const {
  double total = 0;
  for (const Example& example : examples_) total += example.weight;
  const double trust = kFullShare * total / (total + kHalfTrust), others = double(members() - 1);
  Eigen::VectorXd expected = Eigen::VectorXd::Constant(members(), trust / others);
  expected[0] = 1 - trust / 3;
  // Those of the recent examples alone are the noisier, and have to earn their share.
  for (Index member = 1; member < members(); ++member) expected[member] *= member % 2 ? 2 : 0;

  Eigen::VectorXd pull = Eigen::VectorXd::Constant(members(), kPull * others);
  pull[0] = kPull;
  const Index count = Index(examples_.size());
  Matrix scores(members(), classes() * count);
  std::vector<int> labels;
  Eigen::VectorXd weights(count);
  for (Index i = 0; i < count; ++i) {
    const Example& example = examples_[i];
    for (Index k = 0; k < classes(); ++k) scores.col(k * count + i) = example.scores.col(k);
    labels.push_back(example.label);
    weights[i] = example.weight * example.weight / kExamplesATrial;
  }
  return likeliest_shares(scores, labels, weights,
                          {pull.asDiagonal(), pull.cwiseProduct(expected), 0 * pull},
                          {expected, Matrix::Identity(members(), members()), kSweeps, 0});
}

Linear ExampleMemory::fit() {
  fit_discriminants();
  const Eigen::VectorXd share = shares();
  Linear blend{share[0] * start_.weights, share[0] * start_.bias};
  for (Index i = 0; i + 1 < members(); ++i) {
    blend.weights.middleCols(i / kDiscriminantsABand * features(), features()) +=
        share[i + 1] * discriminants_[i].weights;
    blend.bias += share[i + 1] * discriminants_[i].bias;
  }
  return blend;
}

void ExampleMemory::transfer(const Archive& archive) {
  Index count = Index(examples_.size());
  archive.number("count", count, 0, double(capacity_));
  const Index width = start_.weights.cols(), cells = members() * classes();
  Matrix vectors(count, width), notes(count, 2 + cells);
  for (Index i = 0; i < count && !archive.restores(); ++i) {
    const Example& example = examples_[i];
    vectors.row(i) = example.vector;
    notes(i, 0) = example.label;
    notes(i, 1) = example.weight;
    std::copy_n(example.scores.data(), cells, &notes(i, 2));
  }
  if (count > 0) {
    archive.matrix("examples", vectors);
    archive.matrix("notes", notes);
  }
  if (!archive.restores()) return;
  examples_.clear();
  discriminants_.clear();
  for (Index i = 0; i < count; ++i) {
    const double label = notes(i, 0), weight = notes(i, 1);
    if (label < 0 || label >= double(classes()) || weight <= 0 || weight > 1)
      archive.damaged("notes");
    examples_.push_back({int(label), weight, vectors.row(i),
                         Eigen::Map<const Matrix>(&notes(i, 2), members(), classes())});
  }
}

}  // namespace geobci::detail
