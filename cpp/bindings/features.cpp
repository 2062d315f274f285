// The decoder's chain on its own, which writes down each window in place of deciding.
#include "chunks.hpp"
#include "features/chain.hpp"
#include "features/resting_means.hpp"

namespace geobci::bindings {
namespace {

using detail::Centering, detail::Window;
using Repair = std::optional<RepairSettings>;

class FeatureRecorder {
 public:
  FeatureRecorder(const SignalSettings& signal, const std::vector<GateSettings>& gates,
                  const Repair& repair, const std::vector<Alignment>& alignment,
                  const std::optional<Centering>& centering)
      : chain_({signal, gates, repair}, alignment, centering,
               [this](const Window& window, const detail::Bands* bands) { write(window, bands); }) {
  }

  /// Each window's end, whether it has features, covariances, tangent vectors, artifact
  /// probability, gate outputs and faults. Features are zero where there are none, and without a
  /// column where they are not taken.
  py::tuple push(py::handle chunk, bool with_covariances) {
    if (!is_chunk(chunk))
      throw std::invalid_argument("The chunk must be a contiguous float array.");
    const detail::Frontend& frontend = chain_.frontend;
    const Index count = frontend.windows_in(rows_of(chunk)), n = frontend.channels();
    const Index side = with_covariances ? n : 0, length = chain_.recenter ? tangent_size(n) : 0;
    Integers ends(count), faults({count, n});
    py::array_t<bool> present(count);
    py::array_t<float> tangents({frontend.bands(), count, length});
    Array covariances({frontend.bands(), count, side, side}), artifact(count),
        gates({count, frontend.gates()});
    out_ = {count,
            0,
            side * side,
            length,
            ends.mutable_data(),
            faults.mutable_data(),
            present.mutable_data(),
            tangents.mutable_data(),
            covariances.mutable_data(),
            artifact.mutable_data(),
            gates.mutable_data()};
    with_chunk(chunk, [&](const auto& samples) {
      chain_.push<typename std::decay_t<decltype(samples)>::Scalar>(samples);
    });
    return py::make_tuple(ends, present, covariances, tangents, artifact, gates, faults);
  }

  void restart() { chain_.frontend.restart(); }
  void use_second_thread() { chain_.use_second_thread(); }

  /// As they have moved by now.
  std::vector<Matrix> references() {
    std::vector<Matrix> bands;
    for (Index band = 0; chain_.recenter && band < chain_.frontend.bands(); ++band)
      bands.push_back(chain_.recenter->reference(band).matrix());
    return bands;
  }

 private:
  void write(const Window& window, const detail::Bands* bands) {
    const Index row = out_.row++, length = out_.length;
    out_.ends[row] = window.end, out_.present[row] = bands != nullptr;
    out_.artifact[row] = bands ? window.artifact : 1;
    out_.gates = std::copy(window.gates.begin(), window.gates.end(), out_.gates);
    for (const Fault fault : window.faults) *out_.faults++ = window.repaired ? int(fault) : 0;
    for (Index band = 0; band < Index(window.covariances.size()); ++band) {
      const Index place = band * out_.rows + row;
      double* matrix = out_.covariances + place * out_.entries;
      float* vector = out_.tangents + place * length;
      if (!bands) std::fill_n(matrix, out_.entries, 0.0), std::fill_n(vector, length, 0.0F);
      if (bands && out_.entries > 0) (*bands)[band]->copy_to(matrix);
      if (bands && length > 0) detail::to_vector(chain_.recenter->tangents()[band], vector);
    }
    if (bands && window.clean() && chain_.recenter) chain_.recenter->adapt();
  }

  struct {
    Index rows, row, entries, length;
    std::int64_t *ends, *faults;
    bool* present;
    float* tangents;
    double *covariances, *artifact, *gates;
  } out_{};
  detail::FeatureChain chain_;
};

}  // namespace

void bind_features(py::module_& module) {
  module.attr("gated") = detail::kGated;
  py::class_<Centering>(module, "Centering")
      .def(py::init<std::vector<Matrix>, Schedule, Tracking>());
  py::class_<Exclusive<FeatureRecorder>>(module, "FeatureChain")
      .def(py::init<SignalSettings, std::vector<GateSettings>, Repair, std::vector<Alignment>,
                    std::optional<Centering>>())
      .def("push", exclusive(&FeatureRecorder::push))
      .def("restart", exclusive(&FeatureRecorder::restart))
      .def("use_second_thread", exclusive(&FeatureRecorder::use_second_thread))
      .def("references", exclusive(&FeatureRecorder::references));

  module.def("resting_means", [](const Chunk<double>& rest, const SignalSettings& signal,
                                 const std::vector<GateSettings>& gates, const Repair& repair) {
    const Released released;
    return detail::resting_means(rest, {signal, gates, repair}).bands;
  });
}

}  // namespace geobci::bindings
