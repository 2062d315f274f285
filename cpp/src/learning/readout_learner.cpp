#include "learning/readout_learner.hpp"

#include <utility>

namespace geobci::detail {
namespace {

constexpr Index kInboxExamples = 24;  // several trials, in case a refit is late

}  // namespace

ReadoutLearner::ReadoutLearner(const Linear& start, const Retraining& settings, Index channels,
                               Index bands)
    : channels_(channels),
      bands_(bands),
      classes_(start.bias.size()),
      batch_(settings.batch),
      filling_{Matrix::Zero(kInboxExamples, start.weights.cols()), std::vector<int>(kInboxExamples),
               std::vector<Index>(kInboxExamples)},
      vector_(start.weights.cols()),
      handed_(filling_),
      memory_(start, settings, bands_),
      thread_([this] { refit(); }, settings.delay, settings.wait) {
  if (!settings.supervised) refuse("A readout of tangents retrains only with labels.");
  if (batch_ < 1 || settings.delay < 0)
    refuse("Retraining needs a batch of at least 1 and a delay of at least 0.");
}

void ReadoutLearner::step(const Tangents& tangents, int label, std::unique_ptr<Readout>& current) {
  if (label >= 0) collect(tangents, label);
  thread_.count_window();
  if (label == kNoLabel) open_ = false;
  if (label == kNoLabel && filling_.count > 0 && thread_.idle()) {
    std::swap(filling_, handed_);
    thread_.request();
  }
  if (thread_.take_result()) std::swap(current, result_);  // the next refit frees the old one
}

void ReadoutLearner::collect(const Tangents& tangents, int label) {
  Index row = filling_.count - 1;
  if (!open_ || filling_.labels[row] != label || filling_.windows[row] == batch_) {
    if (filling_.count == kInboxExamples) return;
    row = filling_.count++;
    filling_.sums.row(row).setZero();
    filling_.labels[row] = label;
    filling_.windows[row] = 0;
    open_ = true;
  }
  for (Index band = 0; band < bands_; ++band)
    to_vector(tangents[band], vector_.data() + band * tangent_size(channels_));
  filling_.sums.row(row) += vector_;
  ++filling_.windows[row];
}

void ReadoutLearner::refit() {
  const Index count = std::exchange(handed_.count, 0);
  Matrix means = handed_.sums.topRows(count);
  for (Index i = 0; i < count; ++i) means.row(i) /= double(handed_.windows[i]);
  if (count > 0) memory_.add(means, handed_.labels, std::exchange(handed_.new_day, false));
  result_ = std::make_unique<Readout>(memory_.fit(), channels_, bands_);
}

void ReadoutLearner::transfer(const Archive& archive, std::unique_ptr<Readout>& current) {
  thread_.finish();
  memory_.transfer(archive);
  archive.matrix("weights", current->linear.weights);
  archive.matrix("bias", current->linear.bias);
  if (archive.restores()) current->rows = TangentRows(current->linear.weights, channels_, bands_);
  archive.number("new_day", filling_.new_day, 0, 1);
  archive.number("waiting", filling_.count, 0, double(kInboxExamples));
  archive.number("open", open_, 0, filling_.count > 0 ? 1 : 0);
  for (Index i = 0; i < filling_.count; ++i) {
    const Archive item = archive.scope("inbox", i);
    item.matrix("sum", filling_.sums.row(i));
    item.number("label", filling_.labels[i], 0, double(classes_ - 1));
    item.number("windows", filling_.windows[i], 1, double(batch_));
  }
  thread_.transfer(archive);
}

}  // namespace geobci::detail
