// Compiled once for each instruction set and precision. GEOBCI_ISA names the pair, GEOBCI_REAL is
// its scalar, and Eigen's namespace is renamed.
#include "simd/across_lanes.hpp"
#include "simd/along_rows.hpp"
#include "simd/cholesky.hpp"
#include "simd/product.hpp"
#include "simd/samples.hpp"

namespace geobci::simd::GEOBCI_ISA {
namespace {

/// Lanes cost the same however many are filled, and lose their edge as they outgrow the cache.
bool lanes_pay(Index size, int count, bool needs_way_back) {
  if (count < 2) return false;
  if (size <= 40) return 2 * count >= kLanes;
  return size * size * Index(sizeof(Pack)) <= (needs_way_back ? 640000 : 1120000) &&
         count == kLanes;
}

Index workspace(Index size, int count, bool for_eigenvectors) {
  const Index one = along_rows::workspace(size),
              many = across_lanes::workspace(size, for_eigenvectors);
  return lanes_pay(size, count, false) && many > one ? many : one;
}

void apply(Function f, Rules rules, const Block* matrices, int count, Spectrum* spectra,
           Real* memory) {
  [[maybe_unused]] const FlushSubnormals flush;
  if (lanes_pay(matrices[0].rows, count, gives_matrix(f)))
    return across_lanes::apply(f, rules, matrices, count, spectra, Arena(memory));
  for (int k = 0; k < count; ++k)
    along_rows::apply(f, rules, matrices[k], spectra[k], Arena(memory));
}

bool diagonalize(const Block* matrices, int count, Block values, Real* memory) {
  [[maybe_unused]] const FlushSubnormals flush;
  if (lanes_pay(matrices[0].rows, count, /*needs_way_back=*/true))
    return across_lanes::diagonalize(matrices, count, values, Arena(memory));
  for (int k = 0; k < count; ++k)
    if (!along_rows::diagonalize(matrices[k], row(values, k), Arena(memory))) return false;
  return true;
}

/// Factors, and a stream's filters and running sums, are kept in double.
template <class Kernel>
constexpr Kernel* in_double(Kernel* kernel) {
  return by_precision<Kernel*>(kernel, nullptr);
}

template <class Kernel>
constexpr Kernel* in_single(Kernel* kernel) {
  return by_precision<Kernel*>(nullptr, kernel);
}

}  // namespace

extern const KernelsOf<Real> kTable;
constexpr KernelsOf<Real> kTable = {GEOBCI_ISA_NAME,
                                    kLanes,
                                    multiply,
                                    mirror,
                                    combine,
                                    inner,
                                    in_single(weighted_norm2),
                                    in_single(convert<Real, double>),
                                    in_single(convert<double, Real>),
                                    load_symmetric,
                                    in_double(cholesky),
                                    in_double(invert_lower),
                                    workspace,
                                    apply,
                                    diagonalize,
                                    epoch_means,
                                    center_epoch,
                                    in_double(filter),
                                    in_double(sum_rows),
                                    in_double(subtract_row),
                                    fourth_moment,
                                    in_double(add_moments),
                                    in_double(add_levels)};

}  // namespace geobci::simd::GEOBCI_ISA
