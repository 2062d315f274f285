#include "common.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace geobci::bindings;
  module.doc() = "The compiled core. Private: use it through the geobci package.";
  bind_runtime(module);
  bind_geometry(module);
  bind_signal(module);
  bind_settings(module);
  bind_classifiers(module);
  bind_features(module);
  bind_decoder(module);
  bind_commands(module);
  bind_lasso(module);
  bind_exported(module);
}
