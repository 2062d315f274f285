// A causal filter for a stream.
#pragma once

#include <memory>

#include "geobci/arrays.hpp"

namespace geobci {

/// A cascade of second-order sections, run on every channel. It allocates only when constructed,
/// and its output does not depend on how the stream is cut into chunks.
class SosFilter {
 public:
  /// One row a section: b0 b1 b2 a0 a1 a2, as SciPy designs them. With `steady_start` it behaves as
  /// if the first sample had always been there; without, as if zero had.
  SosFilter(const Matrix& sections, Index channels, bool steady_start = true);
  SosFilter(SosFilter&&) noexcept;
  SosFilter& operator=(SosFilter&&) noexcept;
  ~SosFilter();

  /// Fills `out`, which is contiguous and shaped like the chunk. A NaN or infinite input gives NaN
  /// at that sample and channel only; the filter goes on as if the last good value had been held.
  void process(const Chunk<double>& chunk, double* out);
  void reset();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace geobci
