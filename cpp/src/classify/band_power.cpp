// CSP and filter-bank CSP: LDA on log powers, whose normalisation follows the stream
// (Hehenberger et al. 2021, eq. 1, 2 and 4).
#include "centering/weights.hpp"
#include "classify/classifier.hpp"
#include "linear/linear.hpp"

namespace geobci::detail {
namespace {

class BandPowerClassifier final : public Classifier {
 public:
  explicit BandPowerClassifier(const BandPowerSettings& settings)
      : settings_(settings),
        weights_(settings.normalization),
        mean_(settings.mean),
        variance_(settings.variance),
        features_(mean_.size()),
        normalized_(mean_.size()) {
    for (const Matrix& filters : settings.filters) filters_.emplace_back(filters);
    projected_ = filters_;
  }

  Index classes() const override { return settings_.readout.bias.size(); }

  bool classify(const Bands& covariances, double* probabilities) override {
    features_.setZero();
    Index first = 0;
    for (std::size_t band = 0; band < filters_.size(); first += filters_[band++].cols()) {
      kernels().multiply(projected_[band], *covariances[band], filters_[band], {});
      double* powers = features_.data() + first;
      for (Index i = 0; i < filters_[band].rows(); ++i) {
        const double *filter = filters_[band].row(i), *projected = projected_[band].row(i);
        for (Index f = 0, count = filters_[band].cols(); f < count; ++f)
          powers[f] += filter[f] * projected[f];
      }
    }
    features_ = features_.array().log();
    if (!features_.allFinite()) return false;
    normalized_ = (features_ - mean_).cwiseQuotient(variance_.cwiseSqrt());
    const Linear& readout = settings_.readout;
    for (Index k = 0; k < classes(); ++k)
      probabilities[k] = readout.weights.row(k).dot(normalized_) + readout.bias[k];
    softmax({probabilities, classes()});
    return true;
  }

  void adapt(int label) override {
    if (!weights_.active()) return;
    const double weight = weights_.next();
    mean_ += weight * (features_ - mean_);
    if (settings_.adapt_variance && label != kUnlearned)
      variance_ =
          ((1 - weight) * variance_ + weight * (features_ - mean_).cwiseAbs2()).cwiseMax(1e-12);
  }

  void restart_centering(double updates) override {
    weights_.restart(updates);
    mean_ = settings_.mean;
    variance_ = settings_.variance;
  }

  double drift() const override {
    return std::sqrt((mean_ - settings_.mean).cwiseAbs2().cwiseQuotient(settings_.variance).mean());
  }

  void transfer(const Archive& archive) override {
    weights_.transfer(archive);
    archive.matrix("mean", mean_);
    archive.matrix("variance", variance_);
    if (!(variance_.minCoeff() > 0)) archive.damaged("variance");
  }

 private:
  BandPowerSettings settings_;
  Weights weights_;
  Eigen::VectorXd mean_, variance_, features_, normalized_;
  std::vector<Padded> filters_, projected_;
};

}  // namespace

std::unique_ptr<Classifier> make_classifier(const BandPowerSettings& settings, Index channels,
                                            Index bands) {
  if (Index(settings.filters.size()) != bands)
    refuse("The model needs spatial filters for each band.");
  Index features = 0;
  for (const Matrix& filters : settings.filters) {
    require_shape(filters, channels, std::max<Index>(filters.cols(), 1), "spatial filters");
    features += filters.cols();
  }
  require_linear(settings.readout, features);
  require_shape(settings.mean, features, 1, "feature means");
  require_shape(settings.variance, features, 1, "feature variances");
  if (!(settings.variance.minCoeff() > 0))
    refuse("The model's feature variances must be positive.");
  return std::make_unique<BandPowerClassifier>(settings);
}

}  // namespace geobci::detail
