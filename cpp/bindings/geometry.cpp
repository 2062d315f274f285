#include "geobci/geometry.hpp"

#include "common.hpp"
#include "geometry/descent.hpp"
#include "geometry/flat.hpp"
#include "geometry/joint_diagonalization.hpp"
#include "geometry/screening.hpp"
#include "linalg/functions.hpp"

namespace geobci::bindings {
namespace {

Shape shape_of(const Array& array) { return {array.shape(), array.shape() + array.ndim()}; }
Index items(Index a, Index b) { return a == 1 ? b : a; }

auto matrix_function(void (*kernel)(const Stack&, double*)) {
  return [kernel](const Array& C) {
    const Stack matrices = stack_of(C, "C");
    return filled(shape_of(C), [&](double* out) { kernel(matrices, out); });
  };
}

auto iterative_mean(Mean (*kernel)(const Stack&, const MeanSettings&)) {
  return [kernel](const Array& C, std::vector<double> weights, double tolerance, int max_iterations,
                  Matrix start) {
    const Stack matrices = stack_of(C, "C");
    const py::gil_scoped_release release;
    const Mean found =
        kernel(matrices, {std::move(weights), tolerance, max_iterations, std::move(start)});
    return std::tuple(found.matrix, found.residual, found.iterations, found.converged);
  };
}

/// The kernels that each metric has.
struct MetricKernels {
  decltype(&geobci::distance) distance;
  decltype(&geobci::geodesic) geodesic;
  decltype(&geobci::tangent_space) tangent_space;
  decltype(&geobci::untangent_space) untangent_space;
};

void bind_metric(py::module_& module, const std::string& prefix, MetricKernels by) {
  module.def((prefix + "distance").c_str(), [by](const Array& A, const Array& B) {
    const Stack a = stack_of(A, "A"), b = stack_of(B, "B");
    return filled({items(a.count, b.count)}, [&](double* out) { by.distance(a, b, out); });
  });
  module.def((prefix + "geodesic").c_str(), [by](const Array& A, const Array& B,
                                                 const std::vector<double>& t) {
    const Stack a = stack_of(A, "A"), b = stack_of(B, "B");
    const Index count = items(items(a.count, b.count), Index(t.size()));
    return filled({count, a.size, a.size}, [&](double* out) { by.geodesic(a, b, t, out); });
  });
  module.def((prefix + "tangent_space").c_str(), [by](const Array& C, const Array& M) {
    const Stack c = stack_of(C, "C"), m = stack_of(M, "M");
    return filled({items(c.count, m.count), tangent_size(c.size)},
                  [&](double* out) { by.tangent_space(c, m, out); });
  });
  module.def((prefix + "untangent_space").c_str(), [by](const Array& V, const Array& M) {
    const Stack m = stack_of(M, "M");
    const Index count = V.size() / std::max<Index>(tangent_size(m.size), 1);
    return filled({items(count, m.count), m.size, m.size},
                  [&](double* out) { by.untangent_space(V.data(), count, m, out); });
  });
}

}  // namespace

void bind_geometry(py::module_& module) {
  module.def("require_definite", [](const Array& C, const std::string& name) {
    detail::require_all_definite(stack_of(C, name));
  });
  module.def("require_finite", [](const Array& C, const std::string& name) {
    detail::require_finite(stack_of(C, name));
  });
  module.def("screen", [](const Array& C, Index definite) {
    return static_cast<int>(detail::screen(stack_of(C, "C"), definite));
  });
  module.def("expm", matrix_function(expm));
  module.def(
      "logm",
      [](const Array& C, const std::string& name) {
        const Stack matrices = stack_of(C, name);
        return filled(shape_of(C), [&](double* out) { logm(matrices, out); });
      },
      py::arg("C"), py::arg("name") = "C");
  module.def("sqrtm", matrix_function(sqrtm));
  module.def("invsqrtm", matrix_function(invsqrtm));
  module.def("powm", [](const Array& C, double exponent) {
    const Stack matrices = stack_of(C, "C");
    return filled(shape_of(C), [&](double* out) { powm(matrices, exponent, out); });
  });
  module.def("eigh", [](const Array& C) {
    const Stack matrices = stack_of(C, "C");
    Array values(Shape(C.shape(), C.shape() + C.ndim() - 1));
    double* data = values.mutable_data();
    return std::pair(values, filled(shape_of(C), [&](double* out) { eigh(matrices, data, out); }));
  });

  bind_metric(module, "", {distance, geodesic, tangent_space, untangent_space});
  bind_metric(module, "flat_",
              {detail::flat_distance, detail::flat_geodesic, detail::flat_tangent_space,
               detail::flat_untangent_space});
  module.def("pairwise_distance", [](const Array& C) {
    const Stack c = stack_of(C, "C");
    return filled({c.count, c.count}, [&](double* out) { pairwise_distance(c, out); });
  });
  module.def("cross_distance", [](const Array& C, const Array& other) {
    const Stack a = stack_of(C, "C"), b = stack_of(other, "other");
    return filled({a.count, b.count}, [&](double* out) { pairwise_distance(a, b, out); });
  });
  module.def("recenter", [](const Array& C, const Array& M) {
    const Stack c = stack_of(C, "C"), m = stack_of(M, "M");
    return filled({items(c.count, m.count), c.size, c.size},
                  [&](double* out) { recenter(c, m, out); });
  });
  module.def("mean", iterative_mean(mean));
  module.def("mean_by_descent", iterative_mean(detail::mean_by_descent));
  module.def("diagonalize_jointly", [](const Array& C, const std::vector<double>& weights,
                                       double tolerance, int most_sweeps) {
    const Stack matrices = stack_of(C, "The class means");
    bool converged = false;
    const Array rows = filled({matrices.size, matrices.size}, [&](double* out) {
      converged = detail::diagonalize_jointly(matrices, weights, tolerance, most_sweeps, out);
    });
    return std::pair(rows, converged);
  });
}

}  // namespace geobci::bindings
