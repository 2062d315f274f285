// A linear classifier on the recentered tangent vectors of a filter bank.
#include "centering/recenter.hpp"
#include "learning/readout_learner.hpp"

namespace geobci::detail {
namespace {

class TangentClassifier final : public Classifier {
 public:
  TangentClassifier(const TangentSettings& settings, Index channels, Index bands)
      : recenter_(settings.references, channels, settings.rebias, settings.balance,
                  settings.tracking),
        readout_(std::make_unique<Readout>(settings.readout, channels, bands)) {
    if (settings.retraining) learner_.emplace(settings, channels);
  }

  Index classes() const override { return readout_->linear.bias.size(); }

  bool classify(const Bands& covariances, double* probabilities) override {
    if (!recenter_.apply(covariances, true)) return false;
    Scores scores(probabilities, classes());
    scores = readout_->linear.bias;
    readout_->rows.add_products(scores, recenter_.tangents());
    softmax(scores);
    return true;
  }

  void adapt(int label) override {
    if (learner_) learner_->step(recenter_.tangents(), label, readout_);
    recenter_.adapt();
  }

  void restart_centering(double updates) override {
    recenter_.restart(updates);
    if (learner_) learner_->begin_day();
  }

  bool jumped() const override { return recenter_.jumped(); }
  const Padded* whitener(Index band) const override { return &recenter_.whitener(band); }
  const std::vector<Padded>* tangents() const override { return &recenter_.tangents(); }
  double drift() const override { return recenter_.drift(); }

  void transfer(const Archive& archive) override {
    recenter_.transfer(archive);
    if (learner_) learner_->transfer(archive.scope("retraining"), readout_);
  }

 private:
  Recenter recenter_;
  std::unique_ptr<Readout> readout_;
  std::optional<ReadoutLearner> learner_;
};

}  // namespace

std::unique_ptr<Classifier> make_classifier(const TangentSettings& settings, Index channels,
                                            Index bands) {
  if (Index(settings.references.size()) != bands)
    refuse("The model needs one reference for each band.");
  require_linear(settings.readout, bands * tangent_size(channels));
  return std::make_unique<TangentClassifier>(settings, channels, bands);
}

}  // namespace geobci::detail
