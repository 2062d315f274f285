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
template <class Real>
class ExponentialMap {
 public:
  explicit ExponentialMap(const Stack& names)
      : names_(names),
        exponential_(names.size),
        point_(names.size),
        root_(point_),
        scratch_(point_) {}

  /// Writes item i. False if that needs double precision.
  template <class Out>
  bool operator()(Out* out, Index i, const PaddedOf<Real>& tangent, double factor,
                  const Padded& root) {
    const bool finite = exponential_(point_, tangent, factor);
    if constexpr (kIsSingle<Real>) {
      root_.take(root);
      congruence(point_, point_, root_, scratch_);
    } else {
      congruence(point_, point_, root, scratch_);
    }
    if (finite && is_finite(point_))
      return store(point_, out + i * names_.size * names_.size, names_, i);
    if (!kIsSingle<Real>) refuse_overflow(names_.label(i));
    return false;
  }

 private:
  const Stack& names_;
  ExponentialOf<Real> exponential_;
  PaddedOf<Real> point_, root_, scratch_;
};

template <class Out>
void recentered(const Stack& matrices, const Stack& reference, Out* out) {
  const Index total = broadcast_count(matrices, reference), lanes = group_capacity<Out>(total);
  const Index n = matrices.size;
  const References shared(Function::kInverseSqrt, reference, lanes);
  for_each_group<Out>(total, n, [&](auto real) {
    using Real = decltype(real);
    return [&, references = shared, group = GroupOf<Real>(n, lanes),
            whitening = Whitening<Real>(matrices)](Index first, Index count) mutable {
      references.prepare(first, count);
      double magnification = 1;
      for (Index k = 0, i = first; k < count; ++k, ++i) {
        if (k == 0 || reference.count > 1) whitening.look_from(references.frame(k));
        magnification = std::max(magnification, whitening(group[k], i));
        mirror(group[k]);
        if (!kIsSingle<Real> && !is_finite(group[k])) refuse_overflow(matrices.label(i));
        if (!store(group[k], out + i * n * n, matrices, i)) return false;
      }
      group.apply(Function::kCondition, count);
      for (Index k = 0; k < count; ++k) {
        if (kIsSingle<Real> && !suits_single(group.condition(k), magnification)) return false;
        require_definite(matrices, first + k, group.condition(k) * references.frame(k).condition);
      }
      return true;
    };
  });
}

template <class Out>
void tangents(const Stack& matrices, const Stack& reference, Out* out) {
  const Index total = broadcast_count(matrices, reference), lanes = group_capacity<Out>(total);
  const References shared(Function::kInverseSqrt, reference, lanes);
  for_each_group<Out>(total, matrices.size, [&](auto real) {
    return [&, references = shared, logs = RelativeLogs<decltype(real)>(matrices, lanes)](
               Index first, Index count) mutable {
      references.prepare(first, count);
      for (Index k = 0; k < count; ++k) logs.queue(k, first + k, references.frame(k));
      if (!logs.compute(Function::kLog, count)) return false;
      for (Index k = 0; k < count; ++k)
        to_vector(logs.log(k), out + (first + k) * tangent_size(matrices.size));
      return true;
    };
  });
}

template <class Out>
void points(const Out* vectors, Index count, const Stack& reference, Out* out) {
  const Index n = reference.size, length = tangent_size(n);
  const Stack names(nullptr, count, n, "V");
  const Index total = broadcast_count(names, reference), lanes = group_capacity<Out>(total);
  const References shared(Function::kSqrt, reference, lanes);
  for_each_group<Out>(total, n, [&](auto real) {
    return [&, references = shared, tangent = PaddedOf<decltype(real)>(n),
            map = ExponentialMap<decltype(real)>(names)](Index first, Index filled) mutable {
      references.prepare(first, filled);
      for (Index k = 0, i = first; k < filled; ++k, ++i) {
        from_vector(tangent, vectors + (count == 1 ? 0 : i * length));
        if (!is_finite(tangent))
          refuse(names.label(i), " contains NaN or infinity. Drop or repair that vector.");
        if (!map(out, i, tangent, 1, references.root(k))) return false;
      }
      return true;
    };
  });
}

template <class Out>
void between(const Stack& a, const Stack& b, const std::vector<double>& position, Out* out) {
  const Index pairs = broadcast_count(a, b), steps = static_cast<Index>(position.size());
  if (steps != 1 && pairs != 1 && steps != pairs)
    refuse("There are ", steps, " positions for ", pairs,
           " pairs of matrices. Pass one, or one a pair.");
  for (const double t : position)
    if (!std::isfinite(t)) refuse("A position on the geodesic must be finite, not ", t, ".");
  const Index total = pairs == 1 ? steps : pairs, lanes = group_capacity<Out>(total);
  const References shared_whiteners(Function::kInverseSqrt, a, lanes),
      shared_roots(Function::kSqrt, a, lanes);
  for_each_group<Out>(total, a.size, [&](auto real) {
    return [&, whiteners = shared_whiteners, roots = shared_roots,
            logs = RelativeLogs<decltype(real)>(b, lanes),
            map = ExponentialMap<decltype(real)>(b)](Index first, Index count) mutable {
      whiteners.prepare(first, count);
      roots.prepare(first, count);
      for (Index k = 0; k < count; ++k) logs.queue(k, first + k, whiteners.frame(k));
      bool done = logs.compute(Function::kLog, count);
      for (Index k = 0, i = first; done && k < count; ++k, ++i)
        done = map(out, i, logs.log(k), position[steps == 1 ? 0 : i], roots.root(k));
      return done;
    };
  });
}

}  // namespace

void recenter(const Stack& m, const Stack& at, double* out) { recentered(m, at, out); }
void tangent_space(const Stack& m, const Stack& at, double* out) { tangents(m, at, out); }
void untangent_space(const double* vectors, Index count, const Stack& at, double* out) {
  points(vectors, count, at, out);
}
void geodesic(const Stack& a, const Stack& b, const std::vector<double>& position, double* out) {
  between(a, b, position, out);
}

namespace single {

void recenter(const Stack& m, const Stack& at, float* out) { recentered(m, at, out); }
void tangent_space(const Stack& m, const Stack& at, float* out) { tangents(m, at, out); }
void untangent_space(const float* vectors, Index count, const Stack& at, float* out) {
  points(vectors, count, at, out);
}
void geodesic(const Stack& a, const Stack& b, const std::vector<double>& position, float* out) {
  between(a, b, position, out);
}

}  // namespace single
}  // namespace geobci
