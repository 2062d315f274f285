#include <cmath>

#include "geobci/geometry.hpp"
#include "linalg/checks.hpp"
#include "linalg/parallel.hpp"
#include "logarithms/cholesky_frame.hpp"
#include "logarithms/references.hpp"
#include "logarithms/relative_logs.hpp"

namespace geobci {

using namespace detail;

namespace {

/// With so many rows, the columns' matrices are factored once for all of them.
constexpr Index kManyRows = 8;

/// A worker that gives out[j] the distance from a frame's reference to stack[j], for a group of j.
template <class Real, class Out>
auto measurer(const Stack& stack, const FactorsOf<Out>& factors) {
  return [&factors, logs = RelativeLogs<Real>(stack, group_capacity<Out>(stack.count))](
             Index first, Index count, auto frame_of, Out* out) mutable {
    for (Index k = 0; k < count; ++k) logs.queue(k, first + k, frame_of(k), factors);
    if (!logs.compute(Function::kLogNorm, count)) return false;
    for (Index k = 0; k < count; ++k) out[first + k] = Out(std::sqrt(logs.squared_distance(k)));
    return true;
  };
}

/// Row i of `out` gets the distances from a[i] to b[i + 1] and onward, or to all of b.
template <class Out>
void fill_rows(const Stack& a, const Stack& b, Out* out, bool above_diagonal) {
  const Index lanes = group_capacity<Out>(b.count);
  const FactorsOf<Out> factors = a.count < kManyRows ? FactorsOf<Out>() : upper_factors<Out>(b);
  const auto make = [&](auto real) { return measurer<decltype(real)>(b, factors); };
  parallel_for(a.count, double(b.count) * spectral_flops(a.size), [&]() -> Task {
    return [&, origin = CholeskyFrame(a.size), measure = in_precision<Out>(make)](Index i) mutable {
      origin.factor(a, i);
      const auto frame = [&](Index) { return origin.frame(); };
      for (Index j = above_diagonal ? i + 1 : 0; j < b.count; j += lanes)
        measure(j, std::min(lanes, b.count - j), frame, out + i * b.count);
    };
  });
}

template <class Out>
void distances(const Stack& a, const Stack& b, Out* out) {
  const Index total = broadcast_count(a, b);
  if (a.count == 1 && b.count != 1) return distances(b, a, out);
  const FactorsOf<Out> none;
  if (b.count == 1) {
    CholeskyFrame origin(b.size);
    origin.factor(b, 0);
    return for_each_group<Out>(total, a.size, [&](auto real) {
      return [&, measure = measurer<decltype(real)>(a, none)](Index first, Index count) mutable {
        return measure(first, count, [&](Index) { return origin.frame(); }, out);
      };
    });
  }
  for_each_group<Out>(total, a.size, [&](auto real) {
    return [&, references = References(Function::kInverseSqrt, b, group_capacity<Out>(total)),
            measure = measurer<decltype(real)>(a, none)](Index first, Index count) mutable {
      references.prepare(first, count);
      return measure(first, count, [&](Index k) { return references.frame(k); }, out);
    };
  });
}

template <class Out>
void across(const Stack& a, const Stack& b, Out* out) {
  require_same_channels(a, b);
  if (a.count <= b.count) return fill_rows(a, b, out, false);
  MatrixOf<Out> flipped(b.count, a.count);  // the longer side fills the lanes
  fill_rows(b, a, flipped.data(), false);
  Eigen::Map<MatrixOf<Out>>(out, a.count, b.count) = flipped.transpose();
}

template <class Out>
void among(const Stack& matrices, Out* out) {
  require_channels(matrices);
  const Index count = matrices.count;
  fill_rows(matrices, matrices, out, true);
  for (Index i = 0; i < count; ++i) {
    out[i * count + i] = 0;
    for (Index j = 0; j < i; ++j) out[i * count + j] = out[j * count + i];
  }
}

}  // namespace

void distance(const Stack& a, const Stack& b, double* out) { distances(a, b, out); }
void pairwise_distance(const Stack& a, const Stack& b, double* out) { across(a, b, out); }
void pairwise_distance(const Stack& matrices, double* out) { among(matrices, out); }

void single::distance(const Stack& a, const Stack& b, float* out) { distances(a, b, out); }
void single::pairwise_distance(const Stack& a, const Stack& b, float* out) { across(a, b, out); }
void single::pairwise_distance(const Stack& matrices, float* out) { among(matrices, out); }

}  // namespace geobci
