// When the effort behind a command is over. The rule goes by it, and so do keys that are held down.
#pragma once

#include "geobci/commands.hpp"
#include "linalg/archive.hpp"

namespace geobci::detail {

class Hold {
 public:
  explicit Hold(const Effort& rule) : rule_(rule) {}

  /// The task of the last command, until the user lets go of it.
  int task() const { return task_; }
  /// The clean windows in a row since that command.
  Index windows() const { return windows_; }
  const Effort& rule() const { return rule_; }

  void set_threshold(double threshold) { rule_.threshold = threshold; }
  void begin(int task) { task_ = task, windows_ = 0; }
  void end() { task_ = kNoCommand; }

  /// For each later window, with the held task's evidence.
  void follow(double evidence, bool gated) {
    // A gate lets the evidence fall, which must not pass for the end of the effort.
    if (gated) return void(windows_ = 0);
    if (windows_ >= rule_.pause && evidence < (rule_.threshold + rule_.idle_level) / 2)
      return end();
    ++windows_;
  }

  void transfer(const Archive& archive, Index classes) {
    archive.number("effort.held", task_, kNoCommand, double(classes - 1));
    archive.number("effort.since", windows_);
  }

 private:
  Effort rule_;
  int task_ = kNoCommand;
  Index windows_ = 0;
};

}  // namespace geobci::detail
