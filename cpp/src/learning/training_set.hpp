// The bounded set of examples that FgMDM is refitted on.
#pragma once

#include <memory>

#include "learning/prototypes.hpp"

namespace geobci::detail {

class TrainingSet {
 public:
  /// With rebias, examples come recentered and the tangent point stays the identity. Without, they
  /// come as they are, and each moves the tangent point (Kumar et al. 2019, eq. 8).
  TrainingSet(const NearestMeanSettings& settings, bool recentered);

  void add(const Padded& example, int label);
  std::unique_ptr<Prototypes> fit() const;
  void transfer(const Archive& archive);

 private:
  void drop_oldest_of_largest_class();

  Index channels_, capacity_;
  std::size_t classes_;
  bool recentered_;
  std::vector<double> examples_;
  std::vector<int> labels_;
  MovingMean point_;
  double seen_;
  Padded tangent_;
  Workspace workspace_;
};

}  // namespace geobci::detail
