// What a calibrated classifier consists of, and how it adapts. Classes are numbered from 0, and
// durations count the matrices or windows that are adapted to.
#pragma once

#include <limits>
#include <optional>
#include <variant>

#include "geobci/arrays.hpp"

namespace geobci {

constexpr double kNever = std::numeric_limits<double>::infinity();

/// The i-th update (i = 1, 2, ...) has the weight max(1 / (i + prior), 1 - 2^(-1 / half_life)).
struct Schedule {
  double prior = 1;  // how many updates the starting value counts for
  double half_life = kNever;
  double limit = kNever;  // updates after this many have no weight

  static Schedule off() { return {1, kNever, 0}; }
};

/// One score a class: weights * features + bias.
struct Linear {
  Matrix weights;
  Eigen::VectorXd bias;
};

/// Keeps rebias from following a class that is more common in use than it was in calibration.
/// Features are the recentered tangent vectors of all bands, end to end.
struct Balance {
  Linear discriminant;
  Eigen::VectorXd shares;  // how often the discriminant chose each class in calibration
  double dependence = 1;   // updates for each independent observation
};

/// MDM, or with filters FgMDM. All but the reference lives in the recentered frame.
struct NearestMean {
  Matrix reference;
  Matrix filters;  // orthonormal tangent vectors in rows; empty for MDM
  std::vector<Matrix> class_means;
};

NearestMean fit_mdm(const Stack& matrices, const std::vector<int>& labels, const Matrix& reference);
NearestMean fit_fgmdm(const Stack& matrices, const std::vector<int>& labels,
                      const Matrix& reference);

struct Retraining {
  bool supervised = true;
  /// The calibration set: a label for each matrix, and for FgMDM the matrices too, one to a row.
  std::vector<int> labels;
  Matrix matrices;
  /// FgMDM keeps at most this many; then the largest class loses its oldest.
  Index capacity = 2000;
  /// FgMDM refits after this many new examples, or when the labels pause.
  Index batch = 1;
  /// With a delay it refits on a thread of its own, and the result is due that many windows later.
  /// Supervised MDM and FgMDM then also wait for the labels to pause, so that a trial's label has
  /// no say in its own, overlapping windows; `batch` must hold a trial. Leave it at 0 only where
  /// each matrix is a whole trial.
  Index delay = 0;
  /// Whether a window waits for a result that is due. Without waiting, output depends on timing.
  bool wait = true;
};

/// How the references follow the stream.
struct Tracking {
  /// One band's reference moves with each window, by all that it owes. That saves most of the
  /// cost of moving them.
  bool in_turns = false;
  /// If a mean with this half-life lies far from the reference, the weights begin anew.
  double jump_half_life = kNever;
  /// In turns, and once its steps are small, a reference moves only once in so many windows.
  Index period = 0;
};

struct NearestMeanSettings {
  NearestMean model;
  Schedule rebias;
  std::optional<Balance> balance;
  std::optional<Retraining> retraining;
  Tracking tracking = {};
};

/// A softmax over the recentered tangent vectors of all bands, end to end.
struct TangentSettings {
  std::vector<Matrix> references;
  Linear readout;
  Schedule rebias;
  std::optional<Balance> balance;
  /// Supervised only. Its `matrices` hold recentered tangent vectors, and may be empty. An example
  /// is the mean of `batch` windows, and the readout is refitted when the labels pause.
  std::optional<Retraining> retraining = std::nullopt;
  Tracking tracking = {};
};

/// A softmax over normalised log powers of spatial filters.
struct BandPowerSettings {
  std::vector<Matrix> filters;  // for each band, one filter a column
  Eigen::VectorXd mean, variance;
  Linear readout;
  Schedule normalization;
  bool adapt_variance = true;
};

using ClassifierSettings = std::variant<NearestMeanSettings, TangentSettings, BandPowerSettings>;

}  // namespace geobci
