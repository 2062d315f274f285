#include "linear/band_discriminants.hpp"

#include "linear/scatter.hpp"

namespace geobci::detail {
namespace {

constexpr Index kLeastExamples = 4;  // more than one trial

/// A mixture for each class's gap from the centre, which is zero if it has too few examples. The
/// last row is the centre's.
Matrix class_gaps(const Matrix& means, const std::vector<int>& labels) {
  const Index classes = means.rows();
  Matrix gaps = Matrix::Zero(classes + 1, means.cols());
  std::vector<int> known;
  for (int k = 0; k < classes; ++k)
    if (std::count(labels.begin(), labels.end(), k) >= kLeastExamples) known.push_back(k);
  for (const int k : known) gaps.row(classes) += means.row(k) / double(known.size());
  for (const int k : known) gaps.row(k) = means.row(k) - gaps.row(classes);
  return gaps;
}

Linear of_unit_size(Matrix weights, const Matrix& gaps, const Matrix& deviations) {
  const Index classes = weights.rows();
  const Matrix within = deviations * weights.transpose();
  const Matrix between = gaps.topRows(classes) * weights.transpose();
  const double count = double(classes);
  const double size = std::sqrt((within.squaredNorm() + between.squaredNorm() / count) / count);
  if (size > 0) weights /= size;
  Eigen::VectorXd bias(classes);
  for (Index k = 0; k < classes; ++k)
    bias[k] = -weights.row(k).dot(gaps.row(classes) + gaps.row(k) / 2);
  return {std::move(weights), std::move(bias)};
}

}  // namespace

std::vector<Linear> band_discriminants(const Matrix& vectors, const std::vector<int>& labels,
                                       const Eigen::VectorXd& weights, Index classes) {
  if (labels.empty())
    return std::vector<Linear>(kDiscriminantsABand, {Matrix::Zero(classes, vectors.cols()),
                                                     Eigen::VectorXd::Zero(classes)});
  Scatter scatter(Padded(vectors), labels, classes, weights, {}, {{0.1, false}, {0.6, false}});
  const Matrix of_all = scatter.mean_mixtures(weights), means = scatter.mixed(of_all);
  const Index each = classes + 1;
  Matrix horizons(2 * each, vectors.rows());
  horizons << class_gaps(of_all, labels),
      class_gaps(scatter.mean_mixtures(weights.unaryExpr(&recent)), labels);
  const Matrix gaps = scatter.mixed(horizons), solutions = scatter.solve(horizons);

  Matrix deviations = vectors;
  const double total = weights.sum();
  for (Index i = 0; i < vectors.rows(); ++i)
    deviations.row(i) = std::sqrt(weights[i] / total) * (vectors.row(i) - means.row(labels[i]));
  std::vector<Linear> discriminants;
  for (Index i = 0; i < kDiscriminantsABand; ++i)
    discriminants.push_back(of_unit_size(solutions.middleRows(i * each, classes),
                                         gaps.middleRows(i % 2 * each, each), deviations));
  return discriminants;
}

}  // namespace geobci::detail
