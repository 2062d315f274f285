// The fitted part of MDM and FgMDM, in the form that a step uses.
#pragma once

#include "geometry/moving_mean.hpp"
#include "linear/linear.hpp"
#include "logarithms/cholesky_frame.hpp"

namespace geobci::detail {

struct Prototypes {
  Prototypes(NearestMean fitted, Index channels)
      : model(checked(std::move(fitted), channels)),
        reference(Stack(model.reference, "The model's reference")),
        filters(model.filters, channels, 1) {
    for (const Matrix& mean : model.class_means)
      means.emplace_back(Stack(mean, "The model's class mean"));
    factor_means();
  }

  /// FgMDM's means move only with a refit, so they can be seen from the cheaper kind of frame.
  void factor_means() {
    frames.assign(filters.rows() > 0 ? means.size() : 0, CholeskyFrame(model.reference.rows()));
    for (std::size_t k = 0; k < frames.size(); ++k) frames[k].factor(Padded(means[k].matrix()));
  }

  NearestMean model;
  MovingMean reference;
  TangentRows filters;
  std::vector<MovingMean> means;
  std::vector<CholeskyFrame> frames;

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
