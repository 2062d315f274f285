#include <cmath>

#include "geobci/geometry.hpp"
#include "geometry/references.hpp"
#include "geometry/relative_logs.hpp"
#include "linalg/checks.hpp"
#include "linalg/parallel.hpp"

namespace geobci {

using namespace detail;

namespace {

/// Row i of `out` gets the distances from a[i] to b[first_column(i)] and onward.
template <class FirstColumn>
void fill_rows(const Stack& a, const Stack& b, double* out, FirstColumn first_column) {
  const Index lanes = group_capacity(b.count);
  parallel_for(a.count, double(b.count) * spectral_flops(a.size), [&]() -> Task {
    return [&, whitener = Group(a.size, 1), logs = RelativeLogs(b, lanes)](Index i) mutable {
      load_function(whitener, Function::kInverseSqrt, a, i, 1);
      for (Index first = first_column(i); first < b.count; first += lanes) {
        const Index count = std::min(lanes, b.count - first);
        for (Index k = 0; k < count; ++k)
          logs.queue(k, first + k, {&whitener[0], whitener.condition(0)});
        logs.compute(Function::kLogNorm, count);
        for (Index k = 0; k < count; ++k)
          out[i * b.count + first + k] = std::sqrt(logs.squared_distance(k));
      }
    };
  });
}

}  // namespace

void distance(const Stack& a, const Stack& b, double* out) {
  const Index total = broadcast_count(a, b), lanes = group_capacity(total);
  if (a.count == 1 && b.count != 1) return distance(b, a, out);
  const References shared(Function::kInverseSqrt, b, lanes);
  for_each_group(total, a.size, [&] {
    return
        [&, references = shared, logs = RelativeLogs(a, lanes)](Index first, Index count) mutable {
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
