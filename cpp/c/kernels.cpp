#include "boundary.hpp"
#include "geobci/covariance.hpp"
#include "geobci/geometry.hpp"
#include "linalg/checks.hpp"

using namespace geobci;
using namespace geobci::c;

namespace {

// Each name then stands for both precisions.
using geobci::covariances, single::covariances;
using geobci::distance, single::distance;
using geobci::expm, single::expm;
using geobci::geodesic, single::geodesic;
using geobci::invsqrtm, single::invsqrtm;
using geobci::logm, single::logm;
using geobci::pairwise_distance, single::pairwise_distance;
using geobci::recenter, single::recenter;
using geobci::sqrtm, single::sqrtm;
using geobci::tangent_space, single::tangent_space;
using geobci::untangent_space, single::untangent_space;

constexpr std::size_t kMostChannels = 1 << 15;

template <class Real>
Stack stack_at(const Real* first, std::size_t count, std::size_t n, const char* name) {
  Stack stack(nullptr, counted(count, "count"), counted(n, "n", kMostChannels), name);
  if constexpr (detail::kIsSingle<Real>) {
    stack.singles = given(first, name, count);
  } else {
    stack.data = given(first, name, count);
  }
  return stack;
}

template <class Real>
void apply(const Stack& matrices, int function, Real* out) {
  void (*const functions[])(const Stack&, Real*) = {logm, expm, sqrtm, invsqrtm};
  functions[chosen(function, "function", 4)](matrices, out);
}

template <class Real>
void find_mean(const Stack& matrices, const double* weights, Real* out) {
  MeanSettings settings;
  if (weights) settings.weights.assign(weights, weights + matrices.count);
  if (detail::kIsSingle<Real>) settings.precision = Precision::kSingle;
  const Mean found = mean(matrices, settings);
  detail::convert(found.matrix.data(), found.matrix.size(), out);
  if (!found.converged)
    throw std::runtime_error(
        "The mean has not converged, and `out` holds its last step. The matrices lie very far "
        "apart: leave out those of artifacts.");
}

}  // namespace

#define GEOBCI_KERNELS(Real, suffix)                                                               \
  geobci_status geobci_covariances_##suffix(const Real* epochs, size_t count, size_t n,            \
                                            size_t times, int estimator, Real* out) {              \
    return guarded([&] {                                                                           \
      covariances(EpochsOf<Real>{given(epochs, "epochs", count), counted(count, "count"),          \
                                 counted(n, "n", kMostChannels), counted(times, "times")},         \
                  {Estimator(chosen(estimator, "estimator", 4))}, given(out, "out", count));       \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_function_##suffix(const Real* matrices, size_t count, size_t n,             \
                                         int function, Real* out) {                                \
    return guarded([&] {                                                                           \
      apply(stack_at(matrices, count, n, "matrices"), function, given(out, "out", count));         \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_distance_##suffix(const Real* a, size_t a_count, const Real* b,             \
                                         size_t b_count, size_t n, Real* out) {                    \
    return guarded([&] {                                                                           \
      distance(stack_at(a, a_count, n, "a"), stack_at(b, b_count, n, "b"),                         \
               given(out, "out", a_count));                                                        \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_pairwise_distance_##suffix(const Real* a, size_t a_count, const Real* b,    \
                                                  size_t b_count, size_t n, Real* out) {           \
    return guarded([&] {                                                                           \
      const Stack rows = stack_at(a, a_count, n, "a");                                             \
      given(out, "out", a_count);                                                                  \
      b ? pairwise_distance(rows, stack_at(b, b_count, n, "b"), out)                               \
        : pairwise_distance(rows, out);                                                            \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_mean_##suffix(const Real* matrices, size_t count, size_t n,                 \
                                     const double* weights, Real* out) {                           \
    return guarded(                                                                                \
        [&] { find_mean(stack_at(matrices, count, n, "matrices"), weights, given(out, "out")); }); \
  }                                                                                                \
  geobci_status geobci_geodesic_##suffix(const Real* a, size_t a_count, const Real* b,             \
                                         size_t b_count, size_t n, double position, Real* out) {   \
    return guarded([&] {                                                                           \
      geodesic(stack_at(a, a_count, n, "a"), stack_at(b, b_count, n, "b"), {position},             \
               given(out, "out", a_count));                                                        \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_recenter_##suffix(const Real* matrices, size_t count, size_t n,             \
                                         const Real* reference, Real* out) {                       \
    return guarded([&] {                                                                           \
      recenter(stack_at(matrices, count, n, "matrices"), stack_at(reference, 1, n, "reference"),   \
               given(out, "out", count));                                                          \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_tangent_space_##suffix(const Real* matrices, size_t count, size_t n,        \
                                              const Real* reference, Real* out) {                  \
    return guarded([&] {                                                                           \
      tangent_space(stack_at(matrices, count, n, "matrices"),                                      \
                    stack_at(reference, 1, n, "reference"), given(out, "out", count));             \
    });                                                                                            \
  }                                                                                                \
  geobci_status geobci_untangent_space_##suffix(const Real* vectors, size_t count, size_t n,       \
                                                const Real* reference, Real* out) {                \
    return guarded([&] {                                                                           \
      untangent_space(given(vectors, "vectors", count), counted(count, "count"),                   \
                      stack_at(reference, 1, n, "reference"), given(out, "out", count));           \
    });                                                                                            \
  }

GEOBCI_KERNELS(double, f64)
GEOBCI_KERNELS(float, f32)
