#include "learning/retrainer.hpp"

#include <utility>

#include "learning/labels.hpp"

namespace geobci::detail {

Retrainer::Retrainer(const NearestMeanSettings& settings, bool recentered)
    : batch_(settings.retraining->batch),
      whole_trials_(settings.retraining->supervised && settings.retraining->delay > 0),
      classes_(Index(settings.model.class_means.size())),
      set_(settings, recentered),
      thread_([this] { refit(); }, settings.retraining->delay, settings.retraining->wait) {
  const Index delay = settings.retraining->delay;
  if (batch_ < 1 || delay < 0)
    refuse("Retraining needs a batch of at least 1 and a delay of at least 0.");
  const Index room = 2 * batch_ + delay;
  filling_ = {std::vector<Padded>(room, Padded(settings.model.reference.rows())),
              std::vector<int>(room)};
  handed_ = filling_;
}

bool Retrainer::step(const Padded& example, int label, std::unique_ptr<Prototypes>& current) {
  // The inbox fills up only if refits fall far behind; then examples are passed over.
  if (label >= 0 && filling_.count < Index(filling_.labels.size())) {
    filling_.examples[filling_.count] = example;
    filling_.labels[filling_.count++] = label;
  }
  thread_.count_window();
  const bool paused = label == kNoLabel || (label == kUnlearned && !whole_trials_);
  const bool ready = paused ? filling_.count > 0 : !whole_trials_ && filling_.count >= batch_;
  if (thread_.idle() && ready) {
    std::swap(filling_, handed_);
    thread_.request();
  }
  if (!thread_.take_result()) return false;
  std::swap(current, result_);  // the next refit frees the old one
  return true;
}

void Retrainer::refit() {
  for (Index i = 0, count = std::exchange(handed_.count, 0); i < count; ++i)
    set_.add(handed_.examples[i], handed_.labels[i]);
  result_ = set_.fit();
}

void Retrainer::transfer(const Archive& archive) {
  thread_.finish();
  set_.transfer(archive);
  archive.number("waiting", filling_.count, 0, double(filling_.labels.size()));
  for (Index i = 0; i < filling_.count; ++i) {
    const Archive item = archive.scope("inbox", i);
    item.matrix("example", filling_.examples[i].view());
    item.number("label", filling_.labels[i], 0, double(classes_ - 1));
  }
  thread_.transfer(archive);
}

}  // namespace geobci::detail
