#include "geobci/geometry.hpp"

#include "common.hpp"
#include "geometry/descent.hpp"
#include "geometry/flat.hpp"
#include "geometry/joint_diagonalization.hpp"
#include "geometry/screening.hpp"
#include "linalg/functions.hpp"

namespace geobci::bindings {
namespace {

Shape shape_of(const py::array& array) { return {array.shape(), array.shape() + array.ndim()}; }
Index items(Index a, Index b) { return a == 1 ? b : a; }

/// In single precision, matrices come in either type as they are. Python has made them contiguous.
template <class Real>
using Matrices = std::conditional_t<std::is_same_v<Real, double>, Array, py::array>;

template <class Real>
using Pairing = void (*)(const Stack&, const Stack&, Real*);
template <class Real>
using Mapping = void (*)(const Stack&, Real*);

/// The kernels that each metric has.
template <class Real>
struct MetricKernels {
  Pairing<Real> distance;
  void (*geodesic)(const Stack&, const Stack&, const std::vector<double>&, Real*);
  Pairing<Real> tangent_space;
  void (*untangent_space)(const Real*, Index, const Stack&, Real*);
};

/// The others that each precision has.
template <class Real>
struct MatrixKernels {
  Mapping<Real> expm, logm, sqrtm, invsqrtm, among;
  void (*powm)(const Stack&, double, Real*);
  void (*eigh)(const Stack&, Real*, Real*);
  Pairing<Real> across, recenter;
};

template <class Real>
void bind_metric(py::module_& module, const std::string& prefix, MetricKernels<Real> by) {
  using In = const Matrices<Real>&;
  module.def((prefix + "distance").c_str(), [by](In A, In B) {
    const Stack a = stack_of(A, "A"), b = stack_of(B, "B");
    return filled<Real>({items(a.count, b.count)}, [&](Real* out) { by.distance(a, b, out); });
  });
  module.def((prefix + "geodesic").c_str(), [by](In A, In B, const std::vector<double>& t) {
    const Stack a = stack_of(A, "A"), b = stack_of(B, "B");
    const Index count = items(items(a.count, b.count), Index(t.size()));
    return filled<Real>({count, a.size, a.size}, [&](Real* out) { by.geodesic(a, b, t, out); });
  });
  module.def((prefix + "tangent_space").c_str(), [by](In C, In M) {
    const Stack c = stack_of(C, "C"), m = stack_of(M, "M");
    return filled<Real>({items(c.count, m.count), tangent_size(c.size)},
                        [&](Real* out) { by.tangent_space(c, m, out); });
  });
  using Vectors = py::array_t<Real, py::array::c_style | py::array::forcecast>;
  module.def((prefix + "untangent_space").c_str(), [by](const Vectors& V, In M) {
    const Stack m = stack_of(M, "M");
    const Index count = V.size() / std::max<Index>(tangent_size(m.size), 1);
    return filled<Real>({items(count, m.count), m.size, m.size},
                        [&](Real* out) { by.untangent_space(V.data(), count, m, out); });
  });
}

template <class Real>
void bind_matrices(py::module_& module, MatrixKernels<Real> by, Precision precision) {
  using In = const Matrices<Real>&;
  for (const auto& [name, kernel] : {std::pair("expm", by.expm),
                                     {"logm", by.logm},
                                     {"sqrtm", by.sqrtm},
                                     {"invsqrtm", by.invsqrtm}})
    module.def(
        name,
        [function = kernel](In C, const std::string& argument) {
          const Stack matrices = stack_of(C, argument);
          return filled<Real>(shape_of(C), [&](Real* out) { function(matrices, out); });
        },
        py::arg("C"), py::arg("name") = "C");
  module.def("powm", [by](In C, double exponent) {
    const Stack matrices = stack_of(C, "C");
    return filled<Real>(shape_of(C), [&](Real* out) { by.powm(matrices, exponent, out); });
  });
  module.def("eigh", [by](In C) {
    const Stack matrices = stack_of(C, "C");
    py::array_t<Real> values(Shape(C.shape(), C.shape() + C.ndim() - 1));
    Real* data = values.mutable_data();
    return std::pair(values,
                     filled<Real>(shape_of(C), [&](Real* out) { by.eigh(matrices, data, out); }));
  });
  module.def("pairwise_distance", [by](In C) {
    const Stack c = stack_of(C, "C");
    return filled<Real>({c.count, c.count}, [&](Real* out) { by.among(c, out); });
  });
  module.def("cross_distance", [by](In C, In other) {
    const Stack a = stack_of(C, "C"), b = stack_of(other, "other");
    return filled<Real>({a.count, b.count}, [&](Real* out) { by.across(a, b, out); });
  });
  module.def("recenter", [by](In C, In M) {
    const Stack c = stack_of(C, "C"), m = stack_of(M, "M");
    return filled<Real>({items(c.count, m.count), c.size, c.size},
                        [&](Real* out) { by.recenter(c, m, out); });
  });
  for (const auto& [name, kernel] :
       {std::pair("mean", &mean), {"mean_by_descent", &detail::mean_by_descent}})
    module.def(name, [function = kernel, precision](In C, std::vector<double> weights,
                                                    double tolerance, int most, Matrix start) {
      const Stack matrices = stack_of(C, "C");
      const Released released;
      const Mean found =
          function(matrices, {std::move(weights), tolerance, most, std::move(start), precision});
      return std::tuple(found.matrix, found.residual, found.iterations, found.converged);
    });
}

}  // namespace

void bind_geometry(py::module_& module) {
  module.def("require_definite", [](const Array& C, const std::string& name) {
    const Stack matrices = stack_of(C, name);
    const Released released;
    detail::require_all_definite(matrices);
  });
  module.def("require_finite", [](const Array& C, const std::string& name) {
    detail::require_finite(stack_of(C, name));
  });
  module.def("screen", [](const Array& C, Index definite) {
    const Stack matrices = stack_of(C, "C");
    const Released released;
    return static_cast<int>(detail::screen(matrices, definite));
  });

  bind_metric<double>(module, "", {distance, geodesic, tangent_space, untangent_space});
  bind_metric<double>(module, "flat_",
                      {detail::flat_distance, detail::flat_geodesic, detail::flat_tangent_space,
                       detail::flat_untangent_space});
  bind_matrices<double>(
      module,
      {expm, logm, sqrtm, invsqrtm, pairwise_distance, powm, eigh, pairwise_distance, recenter},
      Precision::kDouble);

  py::module_ singles = module.def_submodule("single", "The same kernels in single precision.");
  bind_metric<float>(
      singles, "",
      {single::distance, single::geodesic, single::tangent_space, single::untangent_space});
  bind_matrices<float>(
      singles,
      {single::expm, single::logm, single::sqrtm, single::invsqrtm, single::pairwise_distance,
       single::powm, single::eigh, single::pairwise_distance, single::recenter},
      Precision::kSingle);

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
