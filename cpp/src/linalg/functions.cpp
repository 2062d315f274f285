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

bool detail::load_function(Group& group, Function function, const Stack& stack, Index first,
                           Index count) {
  for (Index k = 0; k < count; ++k) load(group[k], stack, first + k);
  group.apply(function, count);
  for (Index k = 0; k < count; ++k) {
    require_definite(stack, first + k, group.condition(k));
    if (std::isinf(group.condition(k))) refuse_overflow(stack.label(first + k));
  }
  return true;
}

bool detail::load_function(GroupOf<float>& group, Function function, const Stack& stack,
                           Index first, Index count) {
  for (Index k = 0; k < count; ++k)
    if (!load(group[k], stack, first + k)) return false;
  group.apply(function, count, kSingleCondition);
  for (Index k = 0; k < count; ++k)
    if (std::isinf(group.condition(k))) return false;
  return true;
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

/// Hands `function` of each matrix to a finisher, (PaddedOf&, index), made once a thread. That
/// returns whether it has done its work.
template <class Out, class MakeFinisher>
void map_function(Function function, const Stack& stack, MakeFinisher make_finisher) {
  require_channels(stack);
  for_each_group<Out>(stack.count, stack.size, [&](auto real) {
    return [&, group = GroupOf<decltype(real)>(stack.size, group_capacity<Out>(stack.count)),
            finish = make_finisher(real)](Index first, Index count) mutable {
      bool done = load_function(group, function, stack, first, count);
      for (Index k = 0; done && k < count; ++k) done = finish(group[k], first + k);
      return done;
    };
  });
}

template <class Out>
void store_function(Function function, const Stack& stack, Out* out) {
  map_function<Out>(function, stack, [&](auto) {
    return [&](auto& value, Index i) {
      return store(value, out + i * stack.size * stack.size, stack, i);
    };
  });
}

/// A finisher that writes exp(factor * matrix).
template <class Real, class Out>
auto exponential_writer(const Stack& stack, double factor, Out* out) {
  return [&stack, factor, out, exponential = ExponentialOf<Real>(stack.size)](
             PaddedOf<Real>& matrix, Index i) mutable {
    if (exponential(matrix, matrix, factor))
      return store(matrix, out + i * stack.size * stack.size, stack, i);
    if (!kIsSingle<Real>) refuse_overflow(stack.label(i));
    return false;
  };
}

template <class Out>
void powers(const Stack& matrices, double exponent, Out* out) {
  if (!std::isfinite(exponent)) refuse("The exponent must be finite, not ", exponent, ".");
  map_function<Out>(Function::kLog, matrices, [&](auto real) {
    return exponential_writer<decltype(real)>(matrices, exponent, out);
  });
}

template <class Out>
void exponentials(const Stack& matrices, Out* out) {
  require_channels(matrices);
  parallel_for(matrices.count, spectral_flops(matrices.size), [&]() -> Task {
    return in_precision<Out>([&](auto real) {
      return [&, matrix = PaddedOf<decltype(real)>(matrices.size),
              write = exponential_writer<decltype(real)>(matrices, 1, out)](Index i) mutable {
        return load(matrix, matrices, i) && write(matrix, i);
      };
    });
  });
}

template <class Out>
void eigenpairs(const Stack& matrices, Out* values, Out* vectors) {
  require_channels(matrices);
  const Index n = matrices.size;
  for_each_group<Out>(matrices.count, n, [&](auto real) {
    return [&, group = GroupOf<decltype(real)>(n, group_capacity<Out>(matrices.count)),
            order = std::vector<Index>(n)](Index first, Index count) mutable {
      for (Index k = 0; k < count; ++k)
        if (!load(group[k], matrices, first + k)) return false;
      group.diagonalize(count);
      for (Index k = 0; k < count; ++k) {
        const auto* found = group.eigenvalues(k);
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [&](Index a, Index b) {
          return std::pair(found[a], a) < std::pair(found[b], b);
        });
        const double size = std::max(-found[order[0]], found[order[n - 1]]);
        if (kIsSingle<Out> && size != 0 && !fits_single(size))
          refuse_single(matrices.label(first + k));
        for (Index i = 0; i < n; ++i) {
          const Index at = (first + k) * n + i;
          values[at] = Out(found[order[i]]);
          for (Index j = 0; j < n; ++j) vectors[at * n + j] = Out(group[k].row(i)[order[j]]);
        }
      }
      return true;
    };
  });
}

}  // namespace

void detail::require_all_definite(const Stack& stack) {
  map_function<double>(Function::kCondition, stack,
                       [](double) { return [](Padded&, Index) { return true; }; });
}

void logm(const Stack& m, double* out) { store_function(Function::kLog, m, out); }
void sqrtm(const Stack& m, double* out) { store_function(Function::kSqrt, m, out); }
void invsqrtm(const Stack& m, double* out) { store_function(Function::kInverseSqrt, m, out); }
void powm(const Stack& m, double exponent, double* out) { powers(m, exponent, out); }
void expm(const Stack& m, double* out) { exponentials(m, out); }
void eigh(const Stack& m, double* values, double* vectors) { eigenpairs(m, values, vectors); }

namespace single {

void logm(const Stack& m, float* out) { store_function(Function::kLog, m, out); }
void sqrtm(const Stack& m, float* out) { store_function(Function::kSqrt, m, out); }
void invsqrtm(const Stack& m, float* out) { store_function(Function::kInverseSqrt, m, out); }
void powm(const Stack& m, double exponent, float* out) { powers(m, exponent, out); }
void expm(const Stack& m, float* out) { exponentials(m, out); }
void eigh(const Stack& m, float* values, float* vectors) { eigenpairs(m, values, vectors); }

}  // namespace single
}  // namespace geobci
