// The logarithm of M = W' C W where rounding would take half the digits of its small eigenvalues.
//
// With c amid the spectrum, log M = log(M + c I) - log(I + c inverse(M)). Each term spans only the
// root of the condition, and the inverse comes from the factors of M, so it keeps what M has lost.
// Its norm alone is quicker: half of it comes from M / c, and half from c inverse(M).
#pragma once

#include "linalg/group.hpp"
#include "logarithms/cholesky_frame.hpp"

namespace geobci::detail {

class SplitLog {
 public:
  SplitLog(Index size, Index capacity);

  /// Queues matrix i of the stack as the next item. Refuses a bad matrix.
  void queue(const Stack& stack, Index i, Frame frame);
  /// With kLog or kLogNorm, of all that are queued. It empties the queue.
  void compute(Function function);

  Padded& log(Index k) { return large_[k]; }
  double squared_norm(Index k) const { return items_[k].squared_norm; }
  /// Of the worse term. Infinite if even that was too wide.
  double condition(Index k) const { return std::max(large_.condition(k), small_.condition(k)); }

 private:
  struct Item {
    double log_middle, log_volume;  // of c, and of det M
    double trace, squared_norm;
  };

  const Padded& inverse_of(Frame frame);
  void compute_logs();
  void compute_norms(double widest);

  CholeskyFrame factors_;
  Group large_, small_;
  Padded product_, flipped_;
  Padded inverted_, inverse_;   // the last whitener, and the transpose of its inverse
  double log_determinant_ = 0;  // of that whitener
  std::vector<Item> items_;
  Index count_ = 0;
};

}  // namespace geobci::detail
