#include "linear/shares.hpp"

#include "linalg/errors.hpp"

namespace geobci::detail {
namespace {

constexpr double kLongestStep = 0.2;

using Columns = Eigen::Map<const Eigen::ArrayXXd>;  // one for each class

/// Weighted over the examples: the mean and the variance of scores under each one's softmax.
class Expectation {
 public:
  Expectation(const Eigen::VectorXd& weights, Index classes)
      : weights_(weights), chances_(weights.size(), classes) {}

  void set(Columns blended) {
    total_ = blended.col(0);
    for (Index k = 1; k < blended.cols(); ++k) total_ = total_.max(blended.col(k));
    for (Index k = 0; k < blended.cols(); ++k) chances_.col(k) = (blended.col(k) - total_).exp();
    total_ = chances_.rowwise().sum().inverse();
  }

  std::pair<double, double> of(Columns scores) {
    mean_ = (chances_ * scores).rowwise().sum() * total_;
    square_ = (chances_ * scores.square()).rowwise().sum() * total_;
    return {(weights_ * mean_).sum(), (weights_ * (square_ - mean_.square())).sum()};
  }

 private:
  Eigen::ArrayXd weights_, total_, mean_, square_;
  Eigen::ArrayXXd chances_;
};

}  // namespace

Eigen::VectorXd likeliest_shares(const Matrix& scores, const std::vector<int>& labels,
                                 const Eigen::VectorXd& weights, const SharePrior& prior,
                                 const ShareSearch& search) {
  const Index members = scores.rows(), count = Index(labels.size());
  const Index classes = count > 0 ? scores.cols() / count : 1;
  const auto is_class = [&](int label) { return label >= 0 && label < classes; };
  if (classes * count != scores.cols() || weights.size() != count ||
      !std::all_of(labels.begin(), labels.end(), is_class))
    refuse("Each example needs a weight, a label, and a score for each class.");
  require_shape(prior.pull, members, members, "pull on the shares");
  require_shape(search.directions, search.directions.rows(), members, "directions");
  for (const Eigen::VectorXd* each : {&prior.toward, &prior.lowest, &search.start})
    require_shape(*each, members, 1, "shares");

  const Matrix along = search.directions * scores;
  Eigen::VectorXd truth = Eigen::VectorXd::Zero(along.rows()), shares = search.start;
  for (Index i = 0; i < count; ++i) truth += weights[i] * along.col(labels[i] * count + i);
  Eigen::RowVectorXd blended = shares.transpose() * scores;
  Expectation expectation(weights, classes);
  double change = 1, longest = search.tolerance;
  for (int sweep = 0; sweep < search.sweeps && longest >= search.tolerance; ++sweep) {
    longest = 0;
    for (Index d = 0; d < along.rows(); ++d) {
      const Eigen::VectorXd direction = search.directions.row(d), pull = prior.pull * direction;
      if (change != 0) expectation.set({blended.data(), count, classes});
      const auto [mean, variance] = expectation.of({along.row(d).data(), count, classes});
      const double slope = mean - truth[d] + pull.dot(shares) - prior.toward.dot(direction);
      change = std::clamp(-slope / (variance + pull.dot(direction)), -kLongestStep, kLongestStep);
      for (Index i = 0; i < members; ++i)
        if (direction[i] > 0) change = std::max(change, prior.lowest[i] - shares[i]);
      shares += change * direction;
      blended += change * along.row(d);
      longest = std::max(longest, std::abs(change));
    }
  }
  return shares;
}

}  // namespace geobci::detail
