#include "analysis/nested_lasso.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "analysis/lasso_path.hpp"
#include "linalg/interruption.hpp"

namespace geobci::analysis {

namespace {

/// The features as a fit without two subjects sees them. The two may be the same, or -1.
class Fold {
 public:
  Fold(const Matrix& features, double ridge, Index first, Index second)
      : shares_(Eigen::VectorXd::Ones(features.rows())), correlations_(features.cols()) {
    if (first >= 0) shares_[first] = shares_[second] = 0;
    shares_ /= shares_.sum();
    const Eigen::RowVectorXd mean = shares_.transpose() * features;
    scaled_ = features.rowwise() - mean;
    for (Index j = 0; j < features.cols(); ++j) {
      const double spread = std::sqrt(shares_.dot(scaled_.col(j).cwiseAbs2()));
      scaled_.col(j) *= spread > 1e-12 * std::abs(mean[j]) ? 1 / spread : 0;
    }
    weighted_ = scaled_.transpose() * shares_.asDiagonal();
    gram_ = weighted_.lazyProduct(scaled_);
    gram_.diagonal().array() += ridge;
  }

  /// Returns the intercept.
  double start(LassoPath& path, const Eigen::Ref<const Eigen::VectorXd>& target) {
    correlations_.noalias() = weighted_ * target;
    path.start(gram_, correlations_);
    return shares_.dot(target);
  }

  const double* subject(Index i) const { return scaled_.row(i).data(); }

 private:
  Eigen::VectorXd shares_, correlations_;
  Matrix scaled_, weighted_, gram_;
};

/// Calls `visit(begin, end)` with the range of penalties on each segment of the path.
template <class Visit>
void walk(LassoPath& path, const std::vector<double>& penalties, Visit visit) {
  for (std::size_t begin = 0, end = 0;; begin = end, path.advance()) {
    while (end < penalties.size() && penalties[end] >= path.end()) ++end;
    if (end > begin) visit(begin, end);
    if (end == penalties.size()) return;
  }
}

void require_sound(const Matrix& features, Index subjects, const std::vector<double>& penalties) {
  if (features.rows() != subjects || subjects < 3 || features.cols() < 1 || penalties.empty() ||
      !(penalties.back() > 0) || !std::is_sorted(penalties.rbegin(), penalties.rend()))
    throw std::invalid_argument(
        "The LASSO needs a feature, three subjects with a target each, and falling positive "
        "penalties.");
}

}  // namespace

void lasso_weights(const Matrix& features, const Eigen::VectorXd& target,
                   const std::vector<double>& penalties, double ridge, double* out) {
  require_sound(features, target.size(), penalties);
  const Index width = features.cols();
  const Matrix axes = Matrix::Identity(width, width);
  LassoPath path(width);
  Fold fold(features, ridge, -1, -1);
  fold.start(path, target);
  walk(path, penalties, [&](std::size_t begin, std::size_t end) {
    for (Index j = 0; j < width; ++j) {
      const auto weight = path.project(axes.row(j).data());
      for (auto k = begin; k < end; ++k) out[k * width + j] = weight(penalties[k]);
    }
  });
}

void nested_lasso(const Matrix& features, const Matrix& targets,
                  const std::vector<double>& penalties, double ridge, double* out) {
  require_sound(features, targets.cols(), penalties);
  const Index n = features.rows(), count = static_cast<Index>(penalties.size());
  Eigen::Map<Matrix> predictions(out, targets.size(), count);
  Eigen::Map<Matrix> errors(out + predictions.size(), targets.size(), count);
  errors.setZero();
  LassoPath path(features.cols());
  // The fit without i and j serves twice: in the inner search for i, and in that for j.
  for (Index i = 0; i < n; ++i) {
    for (Index j = i; j < n; ++j) {
      detail::interruption_point();
      Fold fold(features, ridge, i, j);
      for (Index t = 0; t < targets.rows(); ++t) {
        const double intercept = fold.start(path, targets.row(t).transpose());
        const double miss_i = intercept - targets(t, i), miss_j = intercept - targets(t, j);
        walk(path, penalties, [&](std::size_t begin, std::size_t end) {
          const auto at_i = path.project(fold.subject(i)), at_j = path.project(fold.subject(j));
          for (auto k = begin; k < end; ++k) {
            if (i == j) {
              predictions(t * n + i, k) = intercept + at_i(penalties[k]);
            } else {
              errors(t * n + i, k) += std::abs(miss_j + at_j(penalties[k]));
              errors(t * n + j, k) += std::abs(miss_i + at_i(penalties[k]));
            }
          }
        });
      }
    }
  }
  errors /= static_cast<double>(n - 1);
}

}  // namespace geobci::analysis
