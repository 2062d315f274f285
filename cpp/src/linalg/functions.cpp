#include "linalg/functions.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "geobci/geometry.hpp"
#include "linalg/checks.hpp"
#include "linalg/errors.hpp"
#include "linalg/exponential.hpp"
#include "linalg/parallel.hpp"

namespace geobci {

using namespace detail;

void detail::load_function(Group& group, Function function, const Stack& stack, Index first,
                           Index count) {
  for (Index k = 0; k < count; ++k) load(group[k], stack, first + k);
  group.apply(function, count);
  for (Index k = 0; k < count; ++k) {
    require_definite(stack, first + k, group.condition(k));
    if (std::isinf(group.condition(k))) refuse_overflow(stack.label(first + k));
  }
}

Padded detail::function_of(Function function, const Stack& matrix) {
  require_channels(matrix);
  Group group(matrix.size, 1);
  load_function(group, function, matrix, 0, 1);
  return std::move(group[0]);
}

Padded detail::inverse(Padded matrix, double* log_determinant) {
  if (log_determinant) *log_determinant = 0;
  const Index n = matrix.rows();
  const auto row = [&](Index i) { return Eigen::Map<Eigen::ArrayXd>(matrix.row(i), n); };
  std::vector<Index> pivots(n);
  for (Index k = 0; k < n; ++k) {
    Index& largest = pivots[k] = k;
    for (Index i = k + 1; i < n; ++i)
      if (std::abs(row(i)[k]) > std::abs(row(largest)[k])) largest = i;
    if (largest != k) std::swap_ranges(matrix.row(k), matrix.row(k) + n, matrix.row(largest));
    const double pivot = std::exchange(row(k)[k], 1.0);
    if (log_determinant) *log_determinant += std::log(std::abs(pivot));
    row(k) /= pivot;
    for (Index i = 0; i < n; ++i)
      if (i != k && row(i)[k] != 0) row(i) -= std::exchange(row(i)[k], 0.0) * row(k);
  }
  for (Index k = n - 1; k >= 0; --k)
    for (Index i = 0; i < n; ++i) std::swap(row(i)[k], row(i)[pivots[k]]);
  return matrix;
}

namespace {

/// Hands `function` of each matrix to a finisher, (Padded&, index), made once a thread.
template <class MakeFinisher>
void map_function(Function function, const Stack& stack, MakeFinisher make_finisher) {
  require_channels(stack);
  for_each_group(stack.count, stack.size, [&] {
    return [&, group = Group(stack.size, group_capacity(stack.count)), finish = make_finisher()](
               Index first, Index count) mutable {
      load_function(group, function, stack, first, count);
      for (Index k = 0; k < count; ++k) finish(group[k], first + k);
    };
  });
}

void store_function(Function function, const Stack& stack, double* out) {
  map_function(function, stack, [&] {
    return [&](Padded& value, Index i) { value.copy_to(out + i * stack.size * stack.size); };
  });
}

}  // namespace

void detail::require_all_definite(const Stack& stack) {
  map_function(Function::kCondition, stack, [] { return [](Padded&, Index) {}; });
}

void logm(const Stack& matrices, double* out) { store_function(Function::kLog, matrices, out); }
void sqrtm(const Stack& matrices, double* out) { store_function(Function::kSqrt, matrices, out); }
void invsqrtm(const Stack& matrices, double* out) {
  store_function(Function::kInverseSqrt, matrices, out);
}

void powm(const Stack& matrices, double exponent, double* out) {
  if (!std::isfinite(exponent)) refuse("The exponent must be finite, not ", exponent, ".");
  const Index n = matrices.size;
  map_function(Function::kLog, matrices, [&] {
    return [&, exponential = Exponential(n)](Padded& log, Index i) mutable {
      if (!exponential(log, log, exponent)) refuse_overflow(matrices.label(i));
      log.copy_to(out + i * n * n);
    };
  });
}

void expm(const Stack& matrices, double* out) {
  require_channels(matrices);
  const Index n = matrices.size;
  parallel_for(matrices.count, spectral_flops(n), [&]() -> Task {
    return [&, matrix = Padded(n), exponential = Exponential(n)](Index i) mutable {
      load(matrix, matrices, i);
      if (!exponential(matrix, matrix)) refuse_overflow(matrices.label(i));
      matrix.copy_to(out + i * n * n);
    };
  });
}

void eigh(const Stack& matrices, double* values, double* vectors) {
  require_channels(matrices);
  const Index n = matrices.size;
  for_each_group(matrices.count, n, [&] {
    return [&, group = Group(n, group_capacity(matrices.count)), order = std::vector<Index>(n)](
               Index first, Index count) mutable {
      for (Index k = 0; k < count; ++k) load(group[k], matrices, first + k);
      group.diagonalize(count);
      for (Index k = 0; k < count; ++k) {
        const double* found = group.eigenvalues(k);
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [&](Index a, Index b) {
          return std::pair(found[a], a) < std::pair(found[b], b);
        });
        for (Index i = 0; i < n; ++i) {
          const Index at = (first + k) * n + i;
          values[at] = found[order[i]];
          for (Index j = 0; j < n; ++j) vectors[at * n + j] = group[k].row(i)[order[j]];
        }
      }
    };
  });
}

}  // namespace geobci
