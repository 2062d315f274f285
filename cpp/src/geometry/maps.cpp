// Recentering, the tangent mapping, its inverse, and the geodesic that is made of the two.
#include <cmath>

#include "geobci/geometry.hpp"
#include "geometry/tangent_vector.hpp"
#include "linalg/checks.hpp"
#include "linalg/errors.hpp"
#include "linalg/exponential.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "logarithms/references.hpp"
#include "logarithms/relative_logs.hpp"

namespace geobci {

using namespace detail;

namespace {

/// root * exp(factor * tangent) * root
class ExponentialMap {
 public:
  explicit ExponentialMap(Index size) : exponential_(size), point_(size), scratch_(size) {}

  bool operator()(double* out, const Padded& tangent, double factor, const Padded& root) {
    if (!exponential_(point_, tangent, factor)) return false;
    congruence(point_, point_, root, scratch_);
    point_.copy_to(out);
    return is_finite(point_);
  }

 private:
  Exponential exponential_;
  Padded point_, scratch_;
};

}  // namespace

void recenter(const Stack& matrices, const Stack& reference, double* out) {
  const Index total = broadcast_count(matrices, reference), lanes = group_capacity(total);
  const Index n = matrices.size;
  const References shared(Function::kInverseSqrt, reference, lanes);
  for_each_group(total, n, [&] {
    return [&, references = shared, group = Group(n, lanes), scratch = Padded(n)](
               Index first, Index count) mutable {
      references.prepare(first, count);
      for (Index k = 0; k < count; ++k) {
        load(group[k], matrices, first + k);
        whiten(group[k], group[k], references.frame(k), scratch);
        mirror(group[k]);
        if (!is_finite(group[k])) refuse_overflow(matrices.label(first + k));
        group[k].copy_to(out + (first + k) * n * n);
      }
      group.apply(Function::kCondition, count);
      for (Index k = 0; k < count; ++k)
        require_definite(matrices, first + k, group.condition(k) * references.frame(k).condition);
    };
  });
}

void tangent_space(const Stack& matrices, const Stack& reference, double* out) {
  const Index total = broadcast_count(matrices, reference), lanes = group_capacity(total);
  const References shared(Function::kInverseSqrt, reference, lanes);
  for_each_group(total, matrices.size, [&] {
    return [&, references = shared, logs = RelativeLogs(matrices, lanes)](Index first,
                                                                          Index count) mutable {
      references.prepare(first, count);
      for (Index k = 0; k < count; ++k) logs.queue(k, first + k, references.frame(k));
      logs.compute(Function::kLog, count);
      for (Index k = 0; k < count; ++k)
        to_vector(logs.log(k), out + (first + k) * tangent_size(matrices.size));
    };
  });
}

void untangent_space(const double* vectors, Index count, const Stack& reference, double* out) {
  const Index n = reference.size, length = tangent_size(n);
  const Stack names(nullptr, count, n, "V");
  const Index total = broadcast_count(names, reference), lanes = group_capacity(total);
  const References shared(Function::kSqrt, reference, lanes);
  for_each_group(total, n, [&] {
    return [&, references = shared, tangent = Padded(n), map = ExponentialMap(n)](
               Index first, Index filled) mutable {
      references.prepare(first, filled);
      for (Index k = 0, i = first; k < filled; ++k, ++i) {
        from_vector(tangent, vectors + (count == 1 ? 0 : i * length));
        if (!is_finite(tangent))
          refuse(names.label(i), " contains NaN or infinity. Drop or repair that vector.");
        if (!map(out + i * n * n, tangent, 1, references.root(k))) refuse_overflow(names.label(i));
      }
    };
  });
}

void geodesic(const Stack& a, const Stack& b, const std::vector<double>& position, double* out) {
  const Index pairs = broadcast_count(a, b), steps = static_cast<Index>(position.size()),
              n = a.size;
  if (steps != 1 && pairs != 1 && steps != pairs)
    refuse("There are ", steps, " positions for ", pairs,
           " pairs of matrices. Pass one, or one a pair.");
  for (const double t : position)
    if (!std::isfinite(t)) refuse("A position on the geodesic must be finite, not ", t, ".");
  const Index total = pairs == 1 ? steps : pairs, lanes = group_capacity(total);
  const References shared_whiteners(Function::kInverseSqrt, a, lanes),
      shared_roots(Function::kSqrt, a, lanes);
  for_each_group(total, n, [&] {
    return [&, whiteners = shared_whiteners, roots = shared_roots, logs = RelativeLogs(b, lanes),
            map = ExponentialMap(n)](Index first, Index count) mutable {
      whiteners.prepare(first, count);
      roots.prepare(first, count);
      for (Index k = 0; k < count; ++k) logs.queue(k, first + k, whiteners.frame(k));
      logs.compute(Function::kLog, count);
      for (Index k = 0, i = first; k < count; ++k, ++i)
        if (!map(out + i * n * n, logs.log(k), position[steps == 1 ? 0 : i], roots.root(k)))
          refuse_overflow(b.label(i));
    };
  });
}

}  // namespace geobci
