#include "geobci/geometry.hpp"

#include "common.hpp"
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

}  // namespace

void bind_geometry(py::module_& module) {
  module.def("require_definite", [](const Array& C, const std::string& name) {
    detail::require_all_definite(stack_of(C, name));
  });
  module.def("expm", matrix_function(expm));
  module.def("logm", matrix_function(logm));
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

  module.def("distance", [](const Array& A, const Array& B) {
    const Stack a = stack_of(A, "A"), b = stack_of(B, "B");
    return filled({items(a.count, b.count)}, [&](double* out) { distance(a, b, out); });
  });
  module.def("pairwise_distance", [](const Array& C) {
    const Stack c = stack_of(C, "C");
    return filled({c.count, c.count}, [&](double* out) { pairwise_distance(c, out); });
  });
  module.def("cross_distance", [](const Array& C, const Array& other) {
    const Stack a = stack_of(C, "C"), b = stack_of(other, "other");
    return filled({a.count, b.count}, [&](double* out) { pairwise_distance(a, b, out); });
  });
  module.def("geodesic", [](const Array& A, const Array& B, const std::vector<double>& t) {
    const Stack a = stack_of(A, "A"), b = stack_of(B, "B");
    const Index count = items(items(a.count, b.count), Index(t.size()));
    return filled({count, a.size, a.size}, [&](double* out) { geodesic(a, b, t, out); });
  });
  module.def("recenter", [](const Array& C, const Array& M) {
    const Stack c = stack_of(C, "C"), m = stack_of(M, "M");
    return filled({items(c.count, m.count), c.size, c.size},
                  [&](double* out) { recenter(c, m, out); });
  });
  module.def("tangent_space", [](const Array& C, const Array& M) {
    const Stack c = stack_of(C, "C"), m = stack_of(M, "M");
    return filled({items(c.count, m.count), tangent_size(c.size)},
                  [&](double* out) { tangent_space(c, m, out); });
  });
  module.def("untangent_space", [](const Array& V, const Array& M) {
    const Stack m = stack_of(M, "M");
    const Index count = V.size() / std::max<Index>(tangent_size(m.size), 1);
    return filled({items(count, m.count), m.size, m.size},
                  [&](double* out) { untangent_space(V.data(), count, m, out); });
  });
  module.def("mean", [](const Array& C, std::vector<double> weights, double tolerance,
                        int max_iterations, Matrix start) {
    const Stack matrices = stack_of(C, "C");
    const py::gil_scoped_release release;
    const Mean found =
        mean(matrices, {std::move(weights), tolerance, max_iterations, std::move(start)});
    return std::tuple(found.matrix, found.residual, found.iterations, found.converged);
  });
}

}  // namespace geobci::bindings
