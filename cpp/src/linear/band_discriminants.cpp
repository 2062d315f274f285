#include "linear/band_discriminants.hpp"

#include <Eigen/Cholesky>

#include "linear/fisher.hpp"

namespace geobci::detail {
namespace {

constexpr double kShrinkages[] = {0.1, 0.6};
constexpr Index kLeastExamples = 4;  // more than one trial

struct ClassGaps {
  Matrix means, gaps;  // the second from the centre, and zero for a class with too few examples
  Eigen::RowVectorXd centre;
};

ClassGaps class_gaps(const Matrix& vectors, const std::vector<int>& labels,
                     const Eigen::VectorXd& weights, Index classes) {
  ClassGaps result{Matrix::Zero(classes, vectors.cols()), Matrix::Zero(classes, vectors.cols()),
                   Eigen::RowVectorXd::Zero(vectors.cols())};
  std::vector<double> totals(classes);
  for (Index i = 0; i < vectors.rows(); ++i) totals[labels[i]] += weights[i];
  for (Index i = 0; i < vectors.rows(); ++i)
    result.means.row(labels[i]) += weights[i] / totals[labels[i]] * vectors.row(i);
  std::vector<int> known;
  for (int k = 0; k < classes; ++k)
    if (std::count(labels.begin(), labels.end(), k) >= kLeastExamples) known.push_back(k);
  for (const int k : known) result.centre += result.means.row(k) / double(known.size());
  for (const int k : known) result.gaps.row(k) = result.means.row(k) - result.centre;
  return result;
}

Linear of_unit_size(Matrix weights, const ClassGaps& classes, const Matrix& deviations) {
  const double count = double(weights.rows());
  const Matrix within = deviations * weights.transpose();
  const Matrix between = classes.gaps * weights.transpose();
  const double size = std::sqrt((within.squaredNorm() + between.squaredNorm() / count) / count);
  if (size > 0) weights /= size;
  Eigen::VectorXd bias(weights.rows());
  for (Index k = 0; k < bias.size(); ++k)
    bias[k] = -weights.row(k).dot(classes.centre + classes.gaps.row(k) / 2);
  return {std::move(weights), std::move(bias)};
}

}  // namespace

std::vector<Linear> band_discriminants(const Matrix& vectors, const std::vector<int>& labels,
                                       const Eigen::VectorXd& weights, Index classes) {
  const ClassGaps horizons[] = {class_gaps(vectors, labels, weights, classes),
                                class_gaps(vectors, labels, weights.unaryExpr(&recent), classes)};
  Matrix deviations = vectors;
  const double total = weights.sum();
  for (Index i = 0; i < vectors.rows(); ++i)
    deviations.row(i) =
        std::sqrt(weights[i] / total) * (vectors.row(i) - horizons[0].means.row(labels[i]));
  const double variance =
      vectors.rows() > 0 ? deviations.squaredNorm() / double(vectors.cols()) : 0;
  if (!(variance > 1e-24))
    return std::vector<Linear>(kDiscriminantsABand, {Matrix::Zero(classes, vectors.cols()),
                                                     Eigen::VectorXd::Zero(classes)});

  const Padded gram = smaller_gram(Padded(deviations));
  std::vector<Linear> discriminants;
  for (const double shrinkage : kShrinkages) {
    Eigen::MatrixXd shrunk = gram.view();
    shrunk.diagonal().array() += shrinkage / (1 - shrinkage) * variance;
    const Eigen::LLT<Eigen::MatrixXd> factor(shrunk);
    for (const ClassGaps& horizon : horizons) {
      Eigen::MatrixXd solution = horizon.gaps.transpose();
      if (deviations.cols() <= deviations.rows()) {
        factor.solveInPlace(solution);
      } else {  // Woodbury's identity, but for a factor
        solution -= deviations.transpose() * factor.solve(deviations * solution);
      }
      discriminants.push_back(of_unit_size(solution.transpose(), horizon, deviations));
    }
  }
  return discriminants;
}

}  // namespace geobci::detail
