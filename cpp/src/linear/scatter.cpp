#include "linear/scatter.hpp"

#include "linalg/errors.hpp"
#include "linalg/products.hpp"
#include "linear/ridge.hpp"

namespace geobci::detail {
namespace {

/// Of the mean square. A smaller variance is what rounding leaves of none.
constexpr double kLeastScatter = 1e-12;

int count_of(const std::vector<int>& numbers) {
  if (numbers.empty()) return 0;
  const auto [lowest, highest] = std::minmax_element(numbers.begin(), numbers.end());
  if (*lowest < 0) refuse("Classes and folds are numbered from 0, but one is ", *lowest, ".");
  return *highest + 1;
}

Eigen::VectorXd column_variances(const Padded& vectors) {
  Eigen::RowVectorXd mean = Eigen::RowVectorXd::Zero(vectors.cols()), squares = mean;
  const double count = double(std::max<Index>(vectors.rows(), 1));
  for (Index i = 0; i < vectors.rows(); ++i) mean += vectors.view().row(i) / count;
  for (Index i = 0; i < vectors.rows(); ++i) squares += (vectors.view().row(i) - mean).cwiseAbs2();
  return (squares.array() + 1e-9 * squares.mean() + 1e-20) / count;
}

}  // namespace

Scatter::Scatter(Padded vectors, std::vector<int> labels, Index classes, Eigen::VectorXd weights,
                 std::vector<int> folds, std::vector<Shrinking> shrinkages)
    : vectors_(std::move(vectors)),
      labels_(std::move(labels)),
      folds_(std::move(folds)),
      classes_(classes),
      weights_(std::move(weights)),
      shrinkages_(std::move(shrinkages)),
      variances_(column_variances(vectors_)) {
  const Index count = vectors_.rows(), features = vectors_.cols();
  if (folds_.empty()) folds_.resize(count);
  if (Index(labels_.size()) != count || Index(folds_.size()) != count || weights_.size() != count)
    refuse("Each example needs a label, a weight and a fold.");
  if (by_examples()) {
    products_.push_back(smaller_gram(vectors_));
    const auto to_diagonal = [](const Shrinking& each) { return each.to_diagonal; };
    if (std::any_of(shrinkages_.begin(), shrinkages_.end(), to_diagonal))
      products_.push_back(row_products(vectors_, variances_.cwiseSqrt().cwiseInverse()));
    return;
  }
  for (int fold = 0, n_folds = count_of(folds_); fold < n_folds; ++fold) {
    Padded members(std::count(folds_.begin(), folds_.end(), fold), features);
    for (Index i = 0, row = 0; i < count; ++i)
      if (folds_[i] == fold)
        members.view().row(row++) = std::sqrt(weights_[i]) * vectors_.view().row(i);
    kernels().multiply(products_.emplace_back(features), members, members, {Shape::kLower});
  }
}

Matrix Scatter::mean_mixtures(const Eigen::VectorXd& weights) const {
  Matrix mixtures = Matrix::Zero(classes_, weights.size());
  for (Index i = 0; i < weights.size(); ++i) mixtures(labels_[i], i) = weights[i];
  for (auto row : mixtures.rowwise())
    if (const double total = row.sum(); total > 0) row /= total;
  return mixtures;
}

Matrix Scatter::mixed(const Matrix& mixtures) const { return rows_times(mixtures, vectors_); }

Eigen::VectorXd Scatter::weights_without(int fold) const {
  Eigen::VectorXd weights = weights_;
  for (Index i = 0; i < weights.size(); ++i)
    if (folds_[i] == fold) weights[i] = 0;
  return weights / weights.sum();
}

Matrix Scatter::solve(const Matrix& mixtures, int without_fold) {
  return by_examples() ? solve_by_examples(mixtures, without_fold)
                       : solve_by_features(mixtures, without_fold);
}

// By Woodbury's identity each solution is a mixture too, and the Gram matrix is enough to find it.
Matrix Scatter::solve_by_examples(const Matrix& mixtures, int fold) {
  const Eigen::VectorXd weights = weights_without(fold), roots = weights.cwiseSqrt();
  std::vector<Index> kept;
  for (Index i = 0; i < weights.size(); ++i)
    if (folds_[i] != fold) kept.push_back(i);
  const Index n = Index(kept.size()), patterns = mixtures.rows();
  Matrix both(classes_ + patterns, weights.size());
  both << mean_mixtures(weights), mixtures;

  Matrix solutions = Matrix::Zero(Index(shrinkages_.size()) * patterns, weights.size());
  Padded& within = within_;
  within.resize(n);
  Matrix along(both.rows(), n);  // the products of both kinds of mixture with the deviations
  for (std::size_t s = 0; s < shrinkages_.size(); ++s) {
    const auto [amount, to_diagonal] = shrinkages_[s];
    const Padded& gram = products_[to_diagonal];
    const Matrix with_examples = rows_times(both, gram);
    const Matrix with_means = with_examples.lazyProduct(both.topRows(classes_).transpose());
    for (Index j = 0; j < n; ++j)
      along.col(j) = with_examples.col(kept[j]) - with_means.col(labels_[kept[j]]);
    for (Index i = 0; i < n; ++i) {
      const double *own = gram.row(kept[i]), *of_mean = &along(labels_[kept[i]], 0);
      for (Index j = 0; j <= i; ++j)
        within.row(i)[j] = roots[kept[i]] * roots[kept[j]] *
                           (own[kept[j]] - with_examples(labels_[kept[j]], kept[i]) - of_mean[j]);
    }
    const double total = within.view().trace(), variance = total / double(vectors_.cols());
    if (!(total > kLeastScatter * gram.view().diagonal().dot(weights))) continue;

    for (Index j = 0; j < n; ++j) along.col(j) *= roots[kept[j]];
    const Eigen::VectorXd ridge = Eigen::VectorXd::Constant(n, amount / (1 - amount) * variance);
    const Matrix shares = solve_ridge(within, ridge, along.bottomRows(patterns));
    Matrix solution = mixtures, of_means = Matrix::Zero(patterns, classes_);
    for (Index j = 0; j < n; ++j) {
      solution.col(kept[j]) -= roots[kept[j]] * shares.col(j);
      of_means.col(labels_[kept[j]]) += roots[kept[j]] * shares.col(j);
    }
    solution += of_means.lazyProduct(both.topRows(classes_));
    solutions.middleRows(Index(s) * patterns, patterns) = solution / (amount * variance);
  }
  solutions = mixed(solutions);
  for (Index row = 0; row < solutions.rows(); ++row)
    if (shrinkages_[row / patterns].to_diagonal)
      solutions.row(row).array() /= variances_.transpose().array();
  return solutions;
}

Matrix Scatter::solve_by_features(const Matrix& mixtures, int fold) {
  const Eigen::VectorXd weights = weights_without(fold);
  const Index features = vectors_.cols(), patterns = mixtures.rows();
  double total = 0;
  Eigen::VectorXd of_class = Eigen::VectorXd::Zero(classes_);
  for (Index i = 0; i < weights.size(); ++i) {
    total += folds_[i] == fold ? 0 : weights_[i];
    of_class[labels_[i]] += weights[i];
  }
  const Padded means(mixed(of_class.cwiseSqrt().asDiagonal() * mean_mixtures(weights)));
  Padded &within = within_, &shrunk = shrunk_;
  within.resize(features);
  kernels().multiply(within, means, means, {Shape::kLower});
  const double between = within.view().trace();
  std::vector<simd::Block> terms{within};
  for (std::size_t k = 0; k < products_.size(); ++k)
    if (int(k) != fold) terms.push_back(products_[k]);
  std::vector<double> factors(terms.size(), 1 / total);
  factors[0] = -1;
  kernels().combine(within, terms.data(), factors.data(), int(terms.size()));

  Matrix solutions = Matrix::Zero(Index(shrinkages_.size()) * patterns, features);
  if (!(within.view().trace() > kLeastScatter * between)) return solutions;
  const Matrix right = mixed(mixtures);
  for (std::size_t s = 0; s < shrinkages_.size(); ++s) {
    const auto [amount, to_diagonal] = shrinkages_[s];
    Eigen::VectorXd target = to_diagonal ? variances_ : Eigen::VectorXd::Ones(features);
    target *= amount / (1 - amount) * within.view().diagonal().cwiseQuotient(target).mean();
    solutions.middleRows(Index(s) * patterns, patterns) =
        solve_ridge(shrunk = within, target, right) / (1 - amount);
  }
  return solutions;
}

std::vector<Linear> fold_discriminants(Padded vectors, const std::vector<int>& labels,
                                       const std::vector<int>& folds,
                                       const std::vector<Shrinking>& shrinkages) {
  const Index classes = count_of(labels);
  const Eigen::VectorXd alike = Eigen::VectorXd::Ones(vectors.rows());
  Scatter scatter(std::move(vectors), labels, classes, alike, folds, shrinkages);
  std::vector<Linear> discriminants;
  for (int fold = Scatter::kNoFold, n_folds = count_of(folds); fold < n_folds; ++fold) {
    const Matrix means = scatter.mean_mixtures(scatter.weights_without(fold));
    const Matrix gaps = means.rowwise() - means.colwise().mean();
    const Matrix halfway = scatter.mixed(means - gaps / 2);
    Linear& each = discriminants.emplace_back(Linear{scatter.solve(gaps, fold), {}});
    each.bias.resize(each.weights.rows());
    for (Index row = 0; row < each.bias.size(); ++row)
      each.bias[row] = -each.weights.row(row).dot(halfway.row(row % classes));
  }
  return discriminants;
}

}  // namespace geobci::detail
