#include "linear/fisher.hpp"

#include "linalg/errors.hpp"
#include "linalg/products.hpp"
#include "linear/ridge.hpp"
#include "signal/shrinkage.hpp"

namespace geobci::detail {
namespace {

/// Tangent coordinates that vary by less than this are constant but for rounding.
constexpr double kConstant = 1e-24;

/// The within-class covariance, as diag(ridge) + transpose(deviations) * deviations.
struct Within {
  Padded deviations;
  Eigen::RowVectorXd ridge;
};

/// Takes in one class, whose centred features fill rows from `first` on.
void shrink_class(Within& within, Index first, Index count) {
  auto rows = within.deviations.view().middleRows(first, count);
  const Index features = rows.cols();
  Eigen::RowVectorXd variance = Eigen::RowVectorXd::Zero(features);
  for (Index i = 0; i < count; ++i) variance += rows.row(i).cwiseAbs2() / double(count);
  const double varying = double((variance.array() > kConstant).count()) / double(features);
  if (varying == 0) return;
  variance = (variance.array() > kConstant).select(variance, 1.0);

  Padded standard(count, features);
  const Eigen::RowVectorXd scale = (variance * varying).cwiseSqrt().cwiseInverse();
  standard.view() = rows * scale.asDiagonal();
  const Padded gram = smaller_gram(standard);
  const double fourth = standard.view().rowwise().squaredNorm().squaredNorm() / double(count);
  const double weight =
      ledoit_wolf_weight(inner(gram, gram) / double(count * count), fourth, features, count);
  const double total = double(within.deviations.rows());
  within.ridge += weight * varying * double(count) / total * variance;
  rows *= std::sqrt((1 - weight) / total);
}

/// Gram-Schmidt, leaving out rows that add no direction.
Matrix orthonormal(Matrix rows) {
  Index kept = 0;
  for (Index i = 0; i < rows.rows(); ++i) {
    Eigen::RowVectorXd row = rows.row(i);
    for (int pass = 0; pass < 2; ++pass)
      for (Index j = 0; j < kept; ++j) row -= row.dot(rows.row(j)) * rows.row(j);
    if (row.norm() > 1e-8 * rows.row(i).norm()) rows.row(kept++) = row.normalized();
  }
  if (kept == 0)
    refuse("All classes have the same mean, so nothing tells them apart. Check the labels.");
  return rows.topRows(kept);
}

}  // namespace

std::vector<Index> count_classes(const std::vector<int>& labels, Index examples, Index least) {
  if (Index(labels.size()) != examples)
    refuse("There are ", labels.size(), " labels for ", examples, " matrices. Pass one for each.");
  std::vector<Index> counts;
  for (const int label : labels) {
    if (label < 0 || label >= examples)
      refuse("Classes are numbered from 0 without gaps, but one is ", label, ".");
    counts.resize(std::max<std::size_t>(counts.size(), label + 1));
    ++counts[label];
  }
  if (counts.size() < 2) refuse("A classifier needs at least two classes.");
  for (std::size_t k = 0; k < counts.size(); ++k)
    if (counts[k] < least)
      refuse("Class ", k, " has ", counts[k], " matrices, but needs at least ", least, ".");
  return counts;
}

Matrix fisher_filters(const Eigen::Ref<const Matrix>& features, const std::vector<int>& labels) {
  const std::vector<Index> counts = count_classes(labels, features.rows(), 2);
  const Index classes = Index(counts.size()), size = features.cols();
  Matrix means = Matrix::Zero(classes, size);
  for (Index i = 0; i < features.rows(); ++i)
    means.row(labels[i]) += features.row(i) / double(counts[labels[i]]);

  Within within{Padded(features.rows(), size), Eigen::RowVectorXd::Zero(size)};
  for (Index k = 0, filled = 0; k < classes; ++k) {
    for (Index i = 0; i < features.rows(); ++i)
      if (labels[i] == k) within.deviations.view().row(filled++) = features.row(i) - means.row(k);
    shrink_class(within, filled - counts[k], counts[k]);
  }
  const double level = (within.deviations.view().squaredNorm() + within.ridge.sum()) / double(size);
  return orthonormal(solve_factored(std::move(within.deviations),
                                    within.ridge.cwiseMax(1e-10 * level + kConstant),
                                    means.bottomRows(classes - 1).rowwise() - means.row(0)));
}

}  // namespace geobci::detail
