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

/// out[j] = the distance from the frame's reference to stack[j], for one group of j.
void measure(RelativeLogs& logs, Frame frame, Index first, Index count, double* out,
             const Factors& factors = {}) {
  for (Index k = 0; k < count; ++k) logs.queue(k, first + k, frame, factors);
  logs.compute(Function::kLogNorm, count);
  for (Index k = 0; k < count; ++k) out[first + k] = std::sqrt(logs.squared_distance(k));
}

/// Row i of `out` gets the distances from a[i] to b[first_column(i)] and onward.
template <class FirstColumn>
void fill_rows(const Stack& a, const Stack& b, double* out, FirstColumn first_column) {
  const Index lanes = group_capacity(b.count);
  const Factors factors = a.count < kManyRows ? Factors() : upper_factors(b);
  parallel_for(a.count, double(b.count) * spectral_flops(a.size), [&]() -> Task {
    return [&, origin = CholeskyFrame(a.size), logs = RelativeLogs(b, lanes)](Index i) mutable {
      origin.factor(a, i);
      for (Index j = first_column(i); j < b.count; j += lanes)
        measure(logs, origin.frame(), j, std::min(lanes, b.count - j), out + i * b.count, factors);
    };
  });
}

void distances_to_one(const Stack& many, const Stack& one, double* out) {
  CholeskyFrame origin(one.size);
  origin.factor(one, 0);
  for_each_group(many.count, many.size, [&] {
    return
        [&, logs = RelativeLogs(many, group_capacity(many.count))](
            Index first, Index count) mutable { measure(logs, origin.frame(), first, count, out); };
  });
}

}  // namespace

void distance(const Stack& a, const Stack& b, double* out) {
  const Index total = broadcast_count(a, b), lanes = group_capacity(total);
  if (b.count == 1) return distances_to_one(a, b, out);
  if (a.count == 1) return distances_to_one(b, a, out);
  for_each_group(total, a.size, [&] {
    return [&, references = References(Function::kInverseSqrt, b, lanes),
            logs = RelativeLogs(a, lanes)](Index first, Index count) mutable {
      references.prepare(first, count);
      for (Index k = 0; k < count; ++k) logs.queue(k, first + k, references.frame(k));
      logs.compute(Function::kLogNorm, count);
      for (Index k = 0; k < count; ++k) out[first + k] = std::sqrt(logs.squared_distance(k));
    };
  });
}

void pairwise_distance(const Stack& a, const Stack& b, double* out) {
  require_same_channels(a, b);
  if (a.count <= b.count) return fill_rows(a, b, out, [](Index) { return Index{0}; });
  Matrix flipped(b.count, a.count);  // the longer side fills the lanes
  pairwise_distance(b, a, flipped.data());
  Eigen::Map<Matrix>(out, a.count, b.count) = flipped.transpose();
}

void pairwise_distance(const Stack& matrices, double* out) {
  require_channels(matrices);
  const Index count = matrices.count;
  fill_rows(matrices, matrices, out, [](Index i) { return i + 1; });
  for (Index i = 0; i < count; ++i) {
    out[i * count + i] = 0;
    for (Index j = 0; j < i; ++j) out[i * count + j] = out[j * count + i];
  }
}

}  // namespace geobci
