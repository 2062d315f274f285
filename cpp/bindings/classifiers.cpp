#include "classify/stack_classifier.hpp"
#include "common.hpp"
#include "linear/fisher.hpp"
#include "linear/ridge.hpp"
#include "linear/scatter.hpp"
#include "linear/shares.hpp"

namespace geobci::bindings {
namespace {

using detail::StackClassifier;
using ClassLabels = std::vector<int>;

/// The squared distances, and the probabilities.
Array predict(Exclusive<StackClassifier>& self, const py::array& X, bool online,
              const ClassLabels& labels) {
  const Stack matrices = stack_of(X, "X");
  const auto with = [&](const auto& classifier) {
    return filled({2, matrices.count, classifier->classes()}, [&](double* out) {
      double* probabilities = out + matrices.count * classifier->classes();
      online ? classifier->predict_online(matrices, labels, out, probabilities)
             : classifier->predict(matrices, out, probabilities);
    });
  };
  if (online) return with(self.to_change());
  if (matrices.count < StackClassifier::kMany) return with(self.to_read());
  const auto own = self.to_read()->snapshot();  // so that other threads need not wait
  return with(own);
}

}  // namespace
}  // namespace geobci::bindings

void geobci::bindings::bind_classifiers(py::module_& module) {
  using Labels = ClassLabels;

  module.def("fit_nearest_mean",
             [](const Array& X, const Labels& labels, const Matrix& reference, bool filters) {
               const Stack matrices = stack_of(X, "X");
               const Released released;
               return (filters ? fit_fgmdm : fit_mdm)(matrices, labels, reference);
             });
  module.def("fisher_filters", detail::fisher_filters, py::call_guard<Released>());
  module.def("solve_factored",
             [](const Matrix& factors, const Eigen::RowVectorXd& ridge, const Matrix& patterns) {
               if (ridge.size() != factors.cols() || patterns.cols() != factors.cols())
                 throw std::invalid_argument("The factors, ridge and patterns differ in length.");
               const Released released;
               return detail::solve_factored(detail::Padded(factors), ridge, patterns);
             });
  module.def("fold_discriminants", [](const Chunk<float>& vectors, const Labels& labels,
                                      const Labels& folds,
                                      const std::vector<std::pair<double, bool>>& amounts) {
    const Released released;
    detail::Padded examples(vectors.rows(), vectors.cols());
    examples.view() = vectors.cast<double>();
    std::vector<detail::Shrinking> shrinkages;
    for (const auto& [amount, diagonal] : amounts) shrinkages.push_back({amount, diagonal});
    std::vector<std::pair<Matrix, Eigen::VectorXd>> readouts;
    for (Linear& each : fold_discriminants(std::move(examples), labels, folds, shrinkages))
      readouts.emplace_back(std::move(each.weights), std::move(each.bias));
    return readouts;
  });
  py::class_<detail::SharePrior>(module, "SharePrior")
      .def(py::init<Matrix, Eigen::VectorXd, Eigen::VectorXd>());
  py::class_<detail::ShareSearch>(module, "ShareSearch")
      .def(py::init<Eigen::VectorXd, Matrix, int, double>());
  module.def("likeliest_shares", detail::likeliest_shares, py::call_guard<Released>());

  py::class_<Exclusive<StackClassifier>>(module, "StackClassifier")
      .def(py::init([](NearestMeanSettings settings, bool single) {
        return new Exclusive<StackClassifier>(std::move(settings),
                                              single ? Precision::kSingle : Precision::kDouble);
      }))
      .def("predict", predict)
      .def("model", [](Exclusive<StackClassifier>& self) { return self.to_read()->model(); })
      .def("state", [](Exclusive<StackClassifier>& self) { return self.to_read()->state(); })
      .def("restore", exclusive(&StackClassifier::restore));
}
