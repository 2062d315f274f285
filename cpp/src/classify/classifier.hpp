// The decoder's view of a classifier: predict first, then adapt. Neither allocates.
#pragma once

#include <memory>

#include "geobci/classifier.hpp"
#include "learning/labels.hpp"
#include "linear/linear.hpp"

namespace geobci::detail {

class Classifier {
 public:
  virtual ~Classifier() = default;

  virtual Index classes() const = 0;
  /// False if a matrix is too near singular to classify.
  virtual bool classify(const Bands& covariances, double* probabilities) = 0;
  /// To the matrices just classified.
  virtual void adapt(int label) = 0;
  /// Returns to the calibration's centre, and gives it the weight of so many more updates.
  virtual void restart_centering(double updates) = 0;
  /// The inverse root of the band's present reference, if the classifier has its own.
  virtual const Padded* whitener(Index /*band*/) const { return nullptr; }
  virtual double drift() const = 0;
  virtual void transfer(const Archive& archive) = 0;
};

std::unique_ptr<Classifier> make_classifier(const NearestMeanSettings&, Index channels, Index bands,
                                            Precision precision);
std::unique_ptr<Classifier> make_classifier(const BandPowerSettings&, Index channels, Index bands);
/// It reads the chain's tangents, and so has no centre of its own.
std::unique_ptr<Classifier> make_classifier(const TangentSettings&, const Tangents& tangents);

}  // namespace geobci::detail
