#include "linalg/exponential.hpp"

#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

/// Up to the i-th of these spectral norms, Taylor's series of degree 3 (i + 1) errs by under 1e-16.
constexpr double kReach[] = {2.2e-4, 0.0175, 0.113, 0.33, 0.67, 1.13};
constexpr int kMostBlocks = 6;

}  // namespace

// Scaling and squaring, with the series summed in blocks of three terms (Paterson and Stockmeyer).
bool Exponential::operator()(Padded& out, const Padded& matrix, double factor) {
  combine(first_, {factor}, {matrix});
  const double shift = first_.view().trace() / double(matrix.rows());
  first_.view().diagonal().array() -= shift;
  symmetric_product(second_, first_, first_);
  symmetric_product(third_, first_, second_);
  const double norm = std::cbrt(std::sqrt(inner(third_, third_)));  // bounds the spectral norm
  if (!std::isfinite(norm + shift)) return false;

  int squarings = 0, blocks = 1;
  double scale = 1;
  for (; norm * scale > kReach[kMostBlocks - 1]; scale /= 2) ++squarings;
  while (norm * scale > kReach[blocks - 1]) ++blocks;
  double terms[3 * kMostBlocks + 1] = {std::exp(shift * scale)};
  if (!std::isfinite(terms[0])) return false;
  for (int k = 1; k <= 3 * blocks; ++k) terms[k] = terms[k - 1] * scale / k;

  const double* block = terms + 3 * (blocks - 1);
  combine(out, {block[1], block[2], block[3]}, {first_, second_, third_});
  out.view().diagonal().array() += block[0];
  while (block != terms) {
    block -= 3;
    combine(spare_, {block[1], block[2]}, {first_, second_});
    spare_.view().diagonal().array() += block[0];
    kernels().multiply(spare_, third_, out, {Shape::kLower, Shape::kFull, Shape::kFull, true});
    mirror(spare_);
    std::swap(out, spare_);
  }
  for (int i = 0; i < squarings; ++i) {
    symmetric_product(spare_, out, out);
    std::swap(out, spare_);
  }
  return is_finite(out);
}

}  // namespace geobci::detail
