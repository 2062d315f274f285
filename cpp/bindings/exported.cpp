#include "geobci/exported.hpp"

#include "common.hpp"

void geobci::bindings::bind_exported(py::module_& module) {
  using Names = std::vector<std::string>;
  module.def("write_model", [](const DecoderSettings& settings, const Names& classes,
                               const Names& commands, const Names& channels, double rate,
                               std::pair<std::int64_t, std::int64_t> trial) {
    return py::bytes(
        write_model({settings, classes, commands, channels, rate, trial.first, trial.second}));
  });
  module.def("read_model", [](const py::bytes& bytes) {
    const ExportedModel model = read_model(std::string_view(bytes));
    return py::make_tuple(model.settings, model.classes, model.commands, model.channels, model.rate,
                          std::pair(model.trial_begin, model.trial_end));
  });
}
