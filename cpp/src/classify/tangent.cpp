// A linear classifier on the recentered tangent vectors of a filter bank.
#include "classify/classifier.hpp"
#include "learning/readout_learner.hpp"

namespace geobci::detail {
namespace {

class TangentClassifier final : public Classifier {
 public:
  TangentClassifier(const TangentSettings& settings, const Tangents& tangents)
      : tangents_(tangents), readout_(settings.readout, settings.retraining, tangents) {}

  Index classes() const override { return readout_.rows(); }

  bool classify(const Bands&, double* probabilities) override {
    readout_.score({probabilities, classes()}, tangents_);
    softmax({probabilities, classes()});
    return true;
  }

  void adapt(int label) override { readout_.learn(tangents_, label); }
  void restart_centering(double) override { readout_.begin_day(); }
  double drift() const override { return 0; }
  void transfer(const Archive& archive) override { readout_.transfer(archive); }

 private:
  const Tangents& tangents_;
  LearningReadout readout_;
};

}  // namespace

std::unique_ptr<Classifier> make_classifier(const TangentSettings& settings,
                                            const Tangents& tangents) {
  require_linear(settings.readout, Index(tangents.size()) * tangent_size(tangents[0].rows()));
  return std::make_unique<TangentClassifier>(settings, tangents);
}

}  // namespace geobci::detail
