#include <utility>

#include "common.hpp"
#include "geobci/covariance.hpp"
#include "geobci/filter.hpp"

void geobci::bindings::bind_signal(py::module_& module) {
  py::enum_<Estimator>(module, "Estimator")
      .value("scm", Estimator::kSample)
      .value("lwf", Estimator::kLedoitWolf)
      .value("oas", Estimator::kOas)
      .value("sch", Estimator::kSchaeferStrimmer);
  py::class_<CovarianceSettings>(module, "CovarianceSettings").def(py::init<Estimator, bool>());

  module.def("covariances", [](const Array& X, const CovarianceSettings& settings) {
    const Epochs epochs{X.data(), X.shape(0), X.shape(1), X.shape(2)};
    return filled({epochs.count, epochs.channels, epochs.channels},
                  [&](double* out) { covariances(epochs, settings, out); });
  });
  py::module_ singles = module.attr("single");
  singles.def("covariances", [](const Singles& X, const CovarianceSettings& settings) {
    const EpochsOf<float> epochs{X.data(), X.shape(0), X.shape(1), X.shape(2)};
    return filled<float>({epochs.count, epochs.channels, epochs.channels},
                         [&](float* out) { single::covariances(epochs, settings, out); });
  });

  // The shortest and the longest step between time stamps, from the one before them on.
  module.def("step_range", [](double before, const Array& stamps) {
    double shortest = HUGE_VAL, longest = -HUGE_VAL;
    for (const double *stamp = stamps.data(), *end = stamp + stamps.size(); stamp < end; ++stamp) {
      const double step = *stamp - std::exchange(before, *stamp);
      shortest = std::min(shortest, step), longest = std::max(longest, step);
    }
    return std::pair(shortest, longest);
  });

  py::class_<Exclusive<SosFilter>>(module, "SosFilter")
      .def(py::init<const Matrix&, Index, bool>())
      .def("process",
           [](Exclusive<SosFilter>& self, const Chunk<double>& chunk) {
             const auto filter = self.to_change();
             return filled({chunk.rows(), chunk.cols()},
                           [&](double* out) { filter->process(chunk, out); });
           })
      .def("reset", exclusive(&SosFilter::reset));
}
