// The caller's matrices as seen from a frame. Frames are always found in double precision.
#pragma once

#include "linalg/checks.hpp"
#include "logarithms/frame.hpp"

namespace geobci::detail {

/// For each matrix of a stack, the upper-triangular U with matrix = U U'. They pay from the second
/// frame on.
template <class Real>
using FactorsOf = std::vector<PaddedOf<Real>>;
template <class Real>
FactorsOf<Real> upper_factors(const Stack& stack);

template <class Real>
class Whitening {
 public:
  explicit Whitening(const Stack& stack);

  /// The frame must last for as long as it is looked from.
  void look_from(Frame frame);
  /// out = W' stack[i] W, at least in the lower triangle. Returns by how much that has magnified
  /// single precision's rounding, which is infinite if it has failed; and in double precision 1.
  double operator()(PaddedOf<Real>& out, Index i, const FactorsOf<Real>& factors = {});

 private:
  const Stack& stack_;
  FrameOf<Real> frame_{};
  PaddedOf<Real> input_, scratch_;
  std::vector<PaddedOf<Real>> narrowed_;  // the frame's two factors, or its whitener
  Eigen::VectorXd precisions_;            // the diagonal of the reference's inverse
};

}  // namespace geobci::detail
