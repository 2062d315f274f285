// Training MDM and FgMDM (Barachant et al., 2010).
#include "geobci/classifier.hpp"
#include "geobci/geometry.hpp"
#include "linalg/errors.hpp"
#include "linear/fisher.hpp"

namespace geobci {

using namespace detail;

namespace {

std::vector<Index> members(const std::vector<int>& labels, Index label) {
  std::vector<Index> found;
  for (std::size_t i = 0; i < labels.size(); ++i)
    if (labels[i] == label) found.push_back(Index(i));
  return found;
}

/// Of matrices flattened into rows.
Matrix class_mean(const Matrix& rows, Index channels, Index label) {
  Mean found = mean(Stack(rows.data(), rows.rows(), channels));
  if (!found.converged)
    refuse("The mean of class ", label,
           " did not converge. Look for extreme outliers among its matrices.");
  return std::move(found.matrix);
}

}  // namespace

NearestMean fit_mdm(const Stack& matrices, const std::vector<int>& labels,
                    const Matrix& reference) {
  const Index n = matrices.size, classes = Index(count_classes(labels, matrices.count, 1).size());
  Matrix centered(matrices.count, n * n);
  recenter(matrices, Stack(reference, "the reference"), centered.data());
  NearestMean model{reference, {}, {}};
  for (Index k = 0; k < classes; ++k)
    model.class_means.push_back(
        class_mean(centered(members(labels, k), Eigen::indexing::all), n, k));
  return model;
}

NearestMean fit_fgmdm(const Stack& matrices, const std::vector<int>& labels,
                      const Matrix& reference) {
  const Index n = matrices.size, classes = Index(count_classes(labels, matrices.count, 2).size());
  Matrix vectors(matrices.count, tangent_size(n));
  tangent_space(matrices, Stack(reference, "the reference"), vectors.data());
  NearestMean model{reference, fisher_filters(vectors, labels), {}};
  const Matrix coordinates = vectors * model.filters.transpose();
  const Matrix identity = Matrix::Identity(n, n);
  for (Index k = 0; k < classes; ++k) {
    const Matrix own = coordinates(members(labels, k), Eigen::indexing::all);
    vectors = own * model.filters;
    Matrix filtered(own.rows(), n * n);
    untangent_space(vectors.data(), own.rows(), identity, filtered.data());
    model.class_means.push_back(class_mean(filtered, n, k));
  }
  return model;
}

}  // namespace geobci
