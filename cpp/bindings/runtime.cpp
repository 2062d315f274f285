#include "geobci/runtime.hpp"

#include "common.hpp"
#include "linalg/parallel.hpp"

/// By this threadpoolctl tells the module from others that are called _core.
extern "C" PYBIND11_EXPORT void geobci_has_threads() {}

void geobci::bindings::bind_runtime(py::module_& module) {
  module.attr("version") = GEOBCI_VERSION;
  module.attr("compiler") = GEOBCI_COMPILER;
  module.attr("eigen") = std::to_string(EIGEN_WORLD_VERSION) + "." +
                         std::to_string(EIGEN_MAJOR_VERSION) + "." +
                         std::to_string(EIGEN_MINOR_VERSION);
  module.attr("simd") = simd_in_use();
  module.attr("simd_available") = simd_available();
  module.def("num_threads", num_threads);
  module.def("set_num_threads", set_num_threads);
  module.def("cap_own_threads", detail::cap_own_threads);
}
