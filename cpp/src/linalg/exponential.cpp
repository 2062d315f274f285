#include "linalg/exponential.hpp"

#include <array>

#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

/// Up to the i-th of these spectral norms, Taylor's series of degree 3 (i + 1) errs by under 1e-16,
/// or in single precision by under 1e-7.
template <class Real>
constexpr std::array kReach{2.2e-4, 0.0175, 0.113, 0.33, 0.67, 1.13};
template <>
constexpr std::array kReach<float>{0.035, 0.31, 0.85, 1.5};

}  // namespace

// Scaling and squaring, with the series summed in blocks of three terms (Paterson and Stockmeyer).
template <class Real>
bool ExponentialOf<Real>::operator()(PaddedOf<Real>& out, const PaddedOf<Real>& matrix,
                                     double factor) {
  constexpr auto& kReaches = kReach<Real>;
  combine(first_, {factor}, {matrix});
  const Real shift = first_.view().trace() / Real(matrix.rows());
  first_.view().diagonal().array() -= shift;
  symmetric_product(second_, first_, first_);
  symmetric_product(third_, first_, second_);
  const double norm = std::cbrt(std::sqrt(inner(third_, third_)));  // bounds the spectral norm
  if (!std::isfinite(norm + shift)) return false;

  int squarings = 0, blocks = 1;
  double scale = 1;
  for (; norm * scale > kReaches.back(); scale /= 2) ++squarings;
  while (norm * scale > kReaches[blocks - 1]) ++blocks;
  double terms[3 * kReaches.size() + 1] = {std::exp(shift * scale)};
  if (!std::isfinite(terms[0])) return false;
  for (int k = 1; k <= 3 * blocks; ++k) terms[k] = terms[k - 1] * scale / k;

  const double* block = terms + 3 * (blocks - 1);
  combine(out, {block[1], block[2], block[3]}, {first_, second_, third_});
  out.view().diagonal().array() += Real(block[0]);
  while (block != terms) {
    block -= 3;
    combine(spare_, {block[1], block[2]}, {first_, second_});
    spare_.view().diagonal().array() += Real(block[0]);
    kernels<Real>().multiply(spare_, third_, out,
                             {Shape::kLower, Shape::kFull, Shape::kFull, true});
    mirror(spare_);
    std::swap(out, spare_);
  }
  for (int i = 0; i < squarings; ++i) {
    symmetric_product(spare_, out, out);
    std::swap(out, spare_);
  }
  return is_finite(out);
}

template class ExponentialOf<double>;
template class ExponentialOf<float>;

}  // namespace geobci::detail
