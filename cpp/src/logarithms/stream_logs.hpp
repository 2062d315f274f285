// log(W' C W) for the few matrices of one window, without allocating. In single precision, a window
// that does not suit it goes through double precision.
#pragma once

#include <optional>

#include "linalg/group.hpp"
#include "logarithms/frame.hpp"

namespace geobci::detail {

class StreamLogs {
 public:
  StreamLogs(Index size, Index count, Precision precision);

  /// Both must last until `compute`.
  void queue(Index k, const Padded& matrix, Frame frame) { items_[k] = {&matrix, frame}; }
  /// With kLog or a norm, over all items. False if one is too near singular. `whitened` gets the
  /// first one's W' C W.
  bool compute(Function function, Padded* whitened = nullptr);

  std::vector<Padded>& logs() { return doubles_.matrices(); }
  const std::vector<Padded>& logs() const { return doubles_.matrices(); }
  double squared_norm(Index k) const { return items_[k].squared_norm; }

 private:
  struct Item {
    const Padded* matrix;
    Frame frame;
    double magnification = 1, squared_norm = 0;
  };
  struct Singles {
    GroupOf<float> group;
    PaddedOf<float> matrix, whitener, scratch;
  };

  bool in_single(Function function, Padded* whitened);
  bool in_double(Function function, Padded* whitened);
  Index count() const { return doubles_.capacity(); }

  std::vector<Item> items_;
  Group doubles_;
  Padded scratch_;
  std::optional<Singles> singles_;
};

}  // namespace geobci::detail
