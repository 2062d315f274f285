// These are bound by memory, so input is looked at only if a result is not finite.
#include "geometry/flat.hpp"

#include <cmath>
#include <cstdint>
#include <cstring>

#include "geobci/geometry.hpp"
#include "geometry/tangent_vector.hpp"
#include "linalg/checks.hpp"
#include "linalg/errors.hpp"

namespace geobci::detail {
namespace {

using Entries = Eigen::Map<const Eigen::ArrayXd>;

Entries entries_of(const Stack& stack, Index i) { return {stack[i], stack.size * stack.size}; }

bool all_finite(const double* values, Index count) {
  return (Entries(values, count) * 0).sum() == 0;
}

void require_result(const double* values, Index count, const Stack& a, const Stack& b, Index i) {
  if (all_finite(values, count)) return;
  require_finite(a);
  require_finite(b);
  refuse_overflow(a.label(i));
}

}  // namespace

void require_finite(const Stack& matrices) {
  Padded matrix(matrices.size);
  for (Index i = 0; i < matrices.count; ++i)
    if (!all_finite(matrices[i], matrices.size * matrices.size)) load(matrix, matrices, i);
}

void flat_distance(const Stack& a, const Stack& b, double* out) {
  for (Index i = 0, total = broadcast_count(a, b); i < total; ++i) {
    out[i] = std::sqrt((entries_of(a, i) - entries_of(b, i)).square().sum());
    require_result(out + i, 1, a, b, i);
  }
}

void flat_geodesic(const Stack& a, const Stack& b, const std::vector<double>& position,
                   double* out) {
  const Index pairs = broadcast_count(a, b), steps = Index(position.size()), size = a.size * a.size;
  if (steps != 1 && pairs != 1 && steps != pairs) refuse("Pass one position, or one a pair.");
  for (Index i = 0; i < (pairs == 1 ? steps : pairs); ++i, out += size) {
    const double t = position[steps == 1 ? 0 : i];
    if (!std::isfinite(t)) refuse("A position on the geodesic must be finite, not ", t, ".");
    const double *from = a[i], *to = b[i];
    std::uint64_t unfit =
        0;  // the bits of x - x, which unlike a sum the compiler may gather at once
    for (Index k = 0; k < size; ++k) {
      const double value = out[k] = (1 - t) * from[k] + t * to[k], zero = value - value;
      std::uint64_t bits;
      std::memcpy(&bits, &zero, sizeof bits);
      unfit |= bits;
    }
    if (unfit) require_result(out, size, a, b, i);
  }
}

void flat_tangent_space(const Stack& matrices, const Stack& reference, double* out) {
  const Index n = matrices.size;
  for (Index i = 0, total = broadcast_count(matrices, reference); i < total; ++i) {
    const double *matrix = matrices[i], *origin = reference[i];
    for (Index row = 0; row < n; ++row, matrix += n, origin += n) {
      *out++ = matrix[row] - origin[row];
      for (Index col = row + 1; col < n; ++col) *out++ = kSqrt2 * (matrix[col] - origin[col]);
    }
    require_result(out - tangent_size(n), tangent_size(n), matrices, reference, i);
  }
}

void flat_untangent_space(const double* vectors, Index count, const Stack& reference, double* out) {
  const Index n = reference.size, length = tangent_size(n);
  const Stack names(nullptr, count, n, "V");
  Padded tangent(n);
  for (Index i = 0, total = broadcast_count(names, reference); i < total; ++i, out += n * n) {
    const double* vector = vectors + (count == 1 ? 0 : i * length);
    if (!all_finite(vector, length))
      refuse(names.label(i), " contains NaN or infinity. Drop or repair that vector.");
    from_vector(tangent, vector);
    tangent.copy_to(out);
    Eigen::Map<Eigen::ArrayXd>(out, n * n) += entries_of(reference, i);
    require_result(out, n * n, reference, reference, i);
  }
}

}  // namespace geobci::detail
