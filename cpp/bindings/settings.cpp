// The settings structs, each built from its fields in order.
#include "common.hpp"
#include "geobci/decoder.hpp"

namespace geobci::bindings {
namespace {

template <class Struct, class... Fields>
py::class_<Struct> bind_struct(py::module_& module, const char* name) {
  return py::class_<Struct>(module, name).def(py::init<Fields...>());
}

}  // namespace

void bind_settings(py::module_& module) {
  using Vector = Eigen::VectorXd;
  using Matrices = std::vector<Matrix>;
  using std::optional, std::vector;

  bind_struct<Schedule, double, double, double>(module, "Schedule");
  bind_struct<Linear, Matrix, Vector>(module, "Linear");
  bind_struct<Balance, Linear, Vector, double>(module, "Balance");
  bind_struct<NearestMean, Matrix, Matrix, Matrices>(module, "NearestMean")
      .def_readonly("reference", &NearestMean::reference)
      .def_readonly("filters", &NearestMean::filters)
      .def_readonly("class_means", &NearestMean::class_means);
  bind_struct<Retraining, bool, vector<int>, Matrix, Index, Index, Index, bool>(module,
                                                                                "Retraining");
  bind_struct<Tracking, bool, double, Index>(module, "Tracking");
  bind_struct<NearestMeanSettings, NearestMean, Schedule, optional<Balance>, optional<Retraining>,
              Tracking>(module, "NearestMeanSettings");
  bind_struct<TangentSettings, Matrices, Linear, Schedule, optional<Balance>, optional<Retraining>,
              Tracking>(module, "TangentSettings");
  bind_struct<BandPowerSettings, Matrices, Vector, Vector, Linear, Schedule, bool>(
      module, "BandPowerSettings");

  bind_struct<GateInput, vector<Index>, Matrix, Matrix>(module, "GateInput");
  bind_struct<AmplitudeGate, GateInput, double>(module, "AmplitudeGate");
  bind_struct<MeanMagnitudeGate, GateInput, Vector>(module, "MeanMagnitudeGate");
  bind_struct<VarianceGate, GateInput, Vector, double, double, Schedule>(module, "VarianceGate");
  bind_struct<Potato, GateInput, Matrix, double, double>(module, "Potato");
  bind_struct<PotatoGate, vector<Potato>, double, Schedule, double>(module, "PotatoGate");

  bind_struct<Accumulation, double, double>(module, "Accumulation");
  bind_struct<Dwell, Index, double>(module, "Dwell");
  bind_struct<AdaptiveThresholds, Index, double, double, double, double, double, double, double,
              double>(module, "AdaptiveThresholds");
  bind_struct<Effort, double, double, Index, Index>(module, "Effort");
  bind_struct<CommandRules, optional<Accumulation>, optional<AdaptiveThresholds>, optional<Dwell>,
              vector<int>, Index, optional<Effort>>(module, "CommandRules")
      .def_readonly("effort", &CommandRules::effort);

  bind_struct<IdleDrag, Vector, Vector, double, double, double, Schedule, Index>(module,
                                                                                 "IdleDrag");
  bind_struct<IdleTracking, Vector, Index, Schedule, double>(module, "IdleTracking");
  bind_struct<IntentSmoothing, Vector, Index, double, optional<IdleDrag>, optional<IdleTracking>>(
      module, "IntentSmoothing");
  bind_struct<IdleSpread, double, double, double, double, double>(module, "IdleSpread");
  bind_struct<Pause, Index, Index>(module, "Pause");
  bind_struct<IntentSettings, vector<int>, Linear, IntentSmoothing, Matrices, Schedule,
              optional<Retraining>, Pause, optional<IdleSpread>>(module, "IntentSettings");

  bind_struct<SignalSettings, Index, vector<Index>, Index, Matrix, Index, Matrices, Index, Index,
              CovarianceSettings>(module, "SignalSettings");
  module.attr("ABSENT_CHANNEL") = kAbsentChannel;
  bind_struct<Alignment, Matrix, Matrix>(module, "Alignment");
  bind_struct<RepairSettings, Matrices, double, bool, double, vector<Matrices>, bool>(
      module, "RepairSettings");
  bind_struct<DecoderSettings, SignalSettings, vector<Alignment>, ClassifierSettings,
              vector<GateSettings>, CommandRules>(module, "DecoderSettings")
      .def_readwrite("repair", &DecoderSettings::repair)
      .def_readwrite("intent", &DecoderSettings::intent)
      .def("use_single_precision",
           [](DecoderSettings& settings) { settings.precision = Precision::kSingle; });
}

}  // namespace geobci::bindings
