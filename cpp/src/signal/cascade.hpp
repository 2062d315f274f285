// Second-order sections with their state, over padded rows of samples.
#pragma once

#include "linalg/archive.hpp"

namespace geobci::detail {

class Cascade {
 public:
  /// Refuses sections that are malformed or unstable.
  Cascade(const Matrix& sections, Index channels, bool steady_start = true);

  /// As many rows and columns of the samples as `out` has.
  void filter(simd::Block out, simd::Block samples) {
    kernels().filter({coefficients_.data(), coefficients_.rows(), dc_gain_, state_}, out, samples);
  }
  void filter(simd::Block samples) { filter(samples, samples); }
  void reset();
  void transfer(const Archive& archive) { archive.samples("filter", state_.view()); }

 private:
  Matrix coefficients_;
  double dc_gain_ = 1;
  bool steady_start_;
  Padded state_;
};

/// Refuses a chunk of another width.
void require_width(Index rows, Index found, Index expected);

}  // namespace geobci::detail
