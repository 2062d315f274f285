#include "learning/trial_learner.hpp"

#include "linalg/products.hpp"

namespace geobci::detail {

TrialLearner::TrialLearner(std::vector<MovingMean>& means, Eigen::VectorXd& counts, Index channels,
                           Index delay)
    : means_(means), counts_(counts), delay_(delay), sum_(channels), tangent_(channels) {
  if (delay < 0) refuse("Retraining needs a delay of at least 0.");
}

void TrialLearner::step(const Padded& matrix, int label, Workspace& workspace) {
  if (label < 0) {
    const bool pauses = label == kNoLabel || paused_for_ > 0;
    if (windows_ > 0 && pauses && ++paused_for_ >= delay_) learn(workspace);
    return;
  }
  if (windows_ > 0 && (paused_for_ > 0 || label != label_)) learn(workspace);
  means_[label].center(tangent_, matrix, workspace);
  if (!workspace.apply(Function::kLog, tangent_)) return;
  if (windows_++ == 0) {
    std::swap(sum_, tangent_);
  } else {
    combine(sum_, {1, 1}, {sum_, tangent_});
  }
  label_ = label;
  if (delay_ == 0) learn(workspace);
}

void TrialLearner::learn(Workspace& workspace) {
  counts_[label_] += double(windows_);
  means_[label_].move(sum_, 1 / counts_[label_], workspace);
  windows_ = paused_for_ = 0;
}

void TrialLearner::transfer(const Archive& archive) {
  if (archive.restores() ? !archive.holds_any() : windows_ == 0) return;
  archive.number("label", label_, 0, double(means_.size() - 1));
  archive.number("windows", windows_);
  archive.number("paused_for", paused_for_);
  archive.matrix("sum", sum_.view());
}

}  // namespace geobci::detail
