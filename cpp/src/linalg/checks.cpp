#include "linalg/checks.hpp"

#include <limits>

#include "linalg/errors.hpp"
#include "linalg/group.hpp"

namespace geobci::detail {
namespace {

/// Loose enough for products rounded to float32.
constexpr double kSymmetryTolerance = 1e-5;
constexpr double kSurelyDefinite = 1e12;

}  // namespace

void require_channels(const Stack& stack) {
  if (stack.size < 1) refuse(stack.name, " has no channels.");
}

bool load(PaddedOf<float>& out, const Stack& stack, Index i) {
  const simd::Entries entries = load_entries(out, stack, i);
  return entries.finite && entries.asymmetry <= kSymmetryTolerance * entries.largest &&
         fits_single(out.view().diagonal().cwiseAbs().maxCoeff());
}

template <class Real, class Out>
bool store(const PaddedOf<Real>& result, Out* out, const Stack& source, Index i) {
  if constexpr (kIsSingle<Real>) {
    if (!fits_single(result.view().diagonal().cwiseAbs().maxCoeff())) return false;
  } else if constexpr (kIsSingle<Out>) {
    if (const double size = result.view().cwiseAbs().maxCoeff(); size > 0 && !fits_single(size))
      refuse_single(source.label(i));
  }
  result.copy_to(out);
  return true;
}

template bool store(const Padded&, double*, const Stack&, Index);
template bool store(const Padded&, float*, const Stack&, Index);
template bool store(const PaddedOf<float>&, float*, const Stack&, Index);

bool load(Padded& out, const Stack& stack, Index i) {
  const simd::Entries entries = load_entries(out, stack, i);
  if (!entries.finite)
    refuse(stack.label(i), " contains NaN or infinity. Drop or repair the epoch it came from.");
  if (entries.asymmetry > kSymmetryTolerance * entries.largest)
    refuse(stack.label(i), " is not symmetric: it differs from its transpose by ",
           entries.asymmetry, " among entries of up to ", entries.largest,
           ". Pass covariance matrices, such as those of geobci.covariances(epochs).");
  return true;
}

void require_definite(const Stack& stack, Index i, double condition_bound) {
  if (condition_bound < kSurelyDefinite) return;
  Group group(stack.size, 1);
  load(group[0], stack, i);
  group.diagonalize(1);
  const Eigen::Map<const Eigen::ArrayXd> values(group.eigenvalues(0), stack.size);
  const double low = values.minCoeff(), high = values.maxCoeff();
  const double rounding =
      double(std::max<Index>(stack.size, 16)) * std::numeric_limits<double>::epsilon();
  if (low > rounding * high) return;
  if (low < -kSymmetryTolerance * high)
    refuse(stack.label(i), " is not positive definite: it has the negative eigenvalue ", low,
           ". Pass covariance matrices, such as those of geobci.covariances(epochs).");
  refuse(stack.label(i), " is not positive definite: it is singular, with eigenvalues from ", low,
         " to ", high,
         ". Likely causes are an average reference, removed ICA components, a flat or repeated "
         "channel, or fewer samples than channels. Use a shrinkage estimator, such as "
         "estimator=\"lwf\", or drop a channel.");
}

void require_same_channels(const Stack& a, const Stack& b) {
  require_channels(a);
  if (a.size != b.size)
    refuse(a.name, " has ", a.size, " channels but ", b.name, " has ", b.size,
           ". Use the same channels for both.");
}

Index broadcast_count(const Stack& a, const Stack& b) {
  require_same_channels(a, b);
  if (a.count != b.count && a.count != 1 && b.count != 1)
    refuse(a.name, " holds ", a.count, " matrices but ", b.name, " holds ", b.count,
           ". Pass as many of each, or a single one.");
  return a.count == 1 ? b.count : a.count;
}

void refuse_single(const std::string& label) {
  refuse("The result for ", label,
         " is out of the range of single precision. Check its unit, or use double precision.");
}

void refuse_overflow(const std::string& label) {
  refuse("The result for ", label, " overflows double precision. Check its scale and unit.");
}

}  // namespace geobci::detail
