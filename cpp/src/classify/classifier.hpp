// The decoder's view of a classifier: predict first, then adapt. Neither allocates.
#pragma once

#include <memory>

#include "geobci/classifier.hpp"
#include "learning/labels.hpp"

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
  /// Whether the last `adapt` began centering anew, because the EEG had jumped.
  virtual bool jumped() const { return false; }
  /// The inverse root of the band's present reference, if the classifier has one.
  virtual const Padded* whitener(Index /*band*/) const { return nullptr; }
  /// The recentered tangents of the matrices last classified, if they are always worked out.
  virtual const std::vector<Padded>* tangents() const { return nullptr; }
  virtual double drift() const = 0;
  virtual void transfer(const Archive& archive) = 0;
};

std::unique_ptr<Classifier> make_classifier(const NearestMeanSettings&, Index channels,
                                            Index bands);
std::unique_ptr<Classifier> make_classifier(const TangentSettings&, Index channels, Index bands);
std::unique_ptr<Classifier> make_classifier(const BandPowerSettings&, Index channels, Index bands);

}  // namespace geobci::detail
