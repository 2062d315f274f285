#include "classify/stack_classifier.hpp"
#include "common.hpp"
#include "linear/fisher.hpp"

void geobci::bindings::bind_classifiers(py::module_& module) {
  using detail::StackClassifier;
  using Labels = std::vector<int>;

  module.def("fit_nearest_mean",
             [](const Array& X, const Labels& labels, const Matrix& reference, bool filters) {
               const Stack matrices = stack_of(X, "X");
               const py::gil_scoped_release release;
               return (filters ? fit_fgmdm : fit_mdm)(matrices, labels, reference);
             });
  module.def("fisher_filters", detail::fisher_filters, py::call_guard<py::gil_scoped_release>());

  py::class_<Exclusive<StackClassifier>>(module, "StackClassifier")
      .def(py::init<NearestMeanSettings>())
      .def("predict",
           [](Exclusive<StackClassifier>& self, const Array& X, bool online, const Labels& labels) {
             const Stack matrices = stack_of(X, "X");
             const auto classifier = self.access();
             return filled({2, matrices.count, classifier->classes()}, [&](double* out) {
               double* probabilities = out + matrices.count * classifier->classes();
               online ? classifier->predict_online(matrices, labels, out, probabilities)
                      : classifier->predict(matrices, out, probabilities);
             });
           })
      .def("model", exclusive(&StackClassifier::model))
      .def("state", exclusive(&StackClassifier::state))
      .def("restore", exclusive(&StackClassifier::restore));
}
