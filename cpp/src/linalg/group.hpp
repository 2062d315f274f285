// A few symmetric matrices that go through a spectral kernel together, one in each SIMD lane.
#pragma once

#include <limits>
#include <vector>

#include "linalg/padded.hpp"

namespace geobci::detail {

using simd::Function;

/// A condition bound from which a stream stage treats a matrix as singular.
constexpr double kSingular = 1e15;

template <class Real>
class GroupOf {
 public:
  /// Allocates all that `apply` needs. The capacity may exceed the number of lanes.
  GroupOf(Index size, Index capacity);

  Index capacity() const { return static_cast<Index>(matrices_.size()); }
  PaddedOf<Real>& operator[](Index k) { return matrices_[k]; }
  const PaddedOf<Real>& operator[](Index k) const { return matrices_[k]; }
  std::vector<PaddedOf<Real>>& matrices() { return matrices_; }
  const std::vector<PaddedOf<Real>>& matrices() const { return matrices_; }

  /// Replaces the first `count` matrices by the function's value; kCondition and the norms leave
  /// them undefined. One whose condition may be above `widest` counts as singular.
  void apply(Function function, Index count,
             double widest = std::numeric_limits<double>::infinity());
  double condition(Index k) const { return spectra_[k].condition; }
  double log_norm2(Index k) const { return spectra_[k].log_norm2; }

  /// Replaces the first `count` matrices by their eigenvectors, in no particular order.
  void diagonalize(Index count);
  const Real* eigenvalues(Index k) const { return values_.row(k); }

 private:
  template <class Kernel>
  void in_lanes(Index count, Kernel kernel);

  std::vector<PaddedOf<Real>> matrices_;
  std::vector<simd::Spectrum> spectra_;
  PaddedOf<Real> values_;
  BufferOf<Real> workspace_;
};

using Group = GroupOf<double>;

}  // namespace geobci::detail
