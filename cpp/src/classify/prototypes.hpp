// The fitted part of MDM and FgMDM, in the form that a step uses.
#pragma once

#include "classify/linear.hpp"
#include "geometry/moving_mean.hpp"

namespace geobci::detail {

struct Prototypes {
  Prototypes(NearestMean fitted, Index channels)
      : model(checked(std::move(fitted), channels)),
        reference(Stack(model.reference, "The model's reference")),
        filters(model.filters, channels, 1) {
    for (const Matrix& mean : model.class_means)
      means.emplace_back(Stack(mean, "The model's class mean"));
  }

  NearestMean model;
  MovingMean reference;
  TangentRows filters;
  std::vector<MovingMean> means;

 private:
  static NearestMean checked(NearestMean m, Index channels) {
    if (m.class_means.size() < 2) refuse("A classifier needs at least two classes.");
    require_shape(m.reference, channels, channels, "reference");
    for (const Matrix& mean : m.class_means) require_shape(mean, channels, channels, "class mean");
    if (m.filters.rows() > 0)
      require_shape(m.filters, m.filters.rows(), tangent_size(channels), "filters");
    return m;
  }
};

}  // namespace geobci::detail
