#include "geometry/screening.hpp"

#include "linalg/interruption.hpp"
#include "logarithms/cholesky_frame.hpp"

namespace geobci::detail {
namespace {

/// Within this, it does not matter which triangle a library reads.
constexpr double kRoundingAsymmetry = 1e-10;
/// Beyond this, the smallest eigenvalue is rounding error, and differs from library to library.
constexpr double kClearlyDefinite = 1e14;

}  // namespace

Flaw screen(const Stack& matrices, Index definite) {
  require_channels(matrices);
  Padded matrix(matrices.size);
  CholeskyFrame factors(definite > 0 ? matrices.size : 0);
  for (Index i = 0; i < matrices.count; ++i) {
    interruption_point();
    const simd::Entries entries = load_entries(matrix, matrices, i);
    if (!entries.finite) return Flaw::kNotFinite;
    if (entries.asymmetry > kRoundingAsymmetry * entries.largest) return Flaw::kAsymmetric;
    if (i >= definite) continue;
    factors.factor(matrix);
    if (!(factors.frame().condition < kClearlyDefinite)) return Flaw::kNotDefinite;
  }
  return Flaw::kNone;
}

}  // namespace geobci::detail
