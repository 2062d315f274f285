// Which class the user was asked to show during which samples.
#pragma once

#include <cstdint>

#include "linalg/archive.hpp"

namespace geobci::detail {

constexpr int kNoLabel = -1;
/// As for a window with a repaired channel: it moves the centre, and nothing else learns from it.
constexpr int kUnlearned = -2;

class Labels {
 public:
  explicit Labels(Index classes) : classes_(classes) { spans_.reserve(64); }

  void add(int label, std::int64_t begin, std::int64_t end) {
    if (label < 0 || label >= classes_)
      refuse("There is no class ", label, " among ", classes_, ".");
    spans_.push_back({label, begin, end});
  }

  /// For a window, which must not end before the last one asked about.
  int of(std::int64_t begin, std::int64_t end) {
    spans_.erase(
        std::remove_if(spans_.begin(), spans_.end(), [&](const Span& s) { return s.end < end; }),
        spans_.end());
    const auto latest = std::find_if(spans_.rbegin(), spans_.rend(),
                                     [&](const Span& s) { return s.begin <= begin; });
    return latest == spans_.rend() ? kNoLabel : latest->label;
  }

  /// Whether a span has begun by the end of the last window asked about, and lasts beyond it.
  bool begun(std::int64_t end) const {
    return std::any_of(spans_.begin(), spans_.end(), [&](const Span& s) { return s.begin < end; });
  }

  void clear() { spans_.clear(); }

  void transfer(const Archive& archive) {
    std::size_t count = spans_.size();
    archive.number("count", count, 0, 1e6);
    spans_.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      const Archive span = archive.scope("span", i);
      span.number("label", spans_[i].label, 0, double(classes_ - 1));
      span.number("begin", spans_[i].begin, -0x1p53);
      span.number("end", spans_[i].end, -0x1p53);
    }
  }

 private:
  struct Span {
    int label;
    std::int64_t begin, end;
  };
  Index classes_;
  std::vector<Span> spans_;
};

}  // namespace geobci::detail
