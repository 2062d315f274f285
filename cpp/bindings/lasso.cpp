#include "analysis/nested_lasso.hpp"
#include "common.hpp"

void geobci::bindings::bind_lasso(py::module_& module) {
  using Penalties = std::vector<double>;
  module.def("lasso_weights", [](const Matrix& features, const Eigen::VectorXd& target,
                                 const Penalties& penalties, double ridge) {
    return filled({static_cast<Index>(penalties.size()), features.cols()}, [&](double* out) {
      analysis::lasso_weights(features, target, penalties, ridge, out);
    });
  });
  module.def("nested_lasso", [](const Matrix& features, const Matrix& targets,
                                const Penalties& penalties, double ridge) {
    return filled(
        {2, targets.rows(), targets.cols(), static_cast<Index>(penalties.size())},
        [&](double* out) { analysis::nested_lasso(features, targets, penalties, ridge, out); });
  });
}
