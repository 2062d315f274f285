// A point on the manifold that moves along geodesics, without allocating.
#pragma once

#include "linalg/archive.hpp"
#include "linalg/exponential.hpp"
#include "linalg/group.hpp"
#include "logarithms/frame.hpp"

namespace geobci::detail {

/// Scratch memory, which stages that run one after another share so that it stays in cache.
struct Workspace {
  explicit Workspace(Index size) : single(size, 1), exponential(size), scratch(size) {}

  /// Replaces a matrix by its function. False, and garbage, if it is singular or nearly so.
  bool apply(Function function, Padded& matrix);

  Group single;
  Exponential exponential;
  Padded scratch;
};

class MovingMean {
 public:
  explicit MovingMean(const Stack& start);

  /// out = R^-1/2 matrix R^-1/2
  void center(Padded& out, const Padded& matrix, Workspace& workspace) const;
  /// R = R^1/2 exp(factor * tangent) R^1/2, unless that is singular. `tangent` is overwritten.
  void move(Padded& tangent, double factor, Workspace& workspace);

  const Padded& whitener() const { return whitener_; }
  Frame frame() const { return {&whitener_, kSingular}; }
  Matrix matrix() const;
  double distance_to(const Matrix& other) const;
  void transfer(const Archive& archive) { archive.matrix("whitener", whitener_.view()); }

 private:
  Padded whitener_;  // the symmetric R^-1/2; any other whitener would rotate the classifier's frame
};

}  // namespace geobci::detail
