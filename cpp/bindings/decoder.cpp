#include "geobci/decoder.hpp"

#include "cap/cap_check.hpp"
#include "chunks.hpp"

namespace geobci::bindings {
namespace {

/// The caller's own array, never a converted copy.
template <class Scalar>
Scalar* buffer(py::handle handle, Index columns, Index& capacity) {
  using Exact = py::array_t<Scalar, py::array::c_style>;
  if (Exact::check_(handle)) {
    auto array = py::reinterpret_borrow<Exact>(handle);
    if (array.writeable() &&
        (columns ? array.ndim() == 2 && array.shape(1) == columns : array.ndim() == 1)) {
      capacity = std::min<Index>(capacity, array.shape(0));
      return array.mutable_data();
    }
  }
  throw std::invalid_argument(
      "The buffers do not fit this decoder. Make them with decoder.buffers(n_samples).");
}

Index push_into(const Exclusive<Decoder>::Access& decoder, py::handle chunk,
                const py::tuple& arrays, py::handle intent) {
  Decisions out{};
  out.capacity = std::numeric_limits<Index>::max();
  out.probabilities = buffer<double>(arrays[0], decoder->classes(), out.capacity);
  out.samples = buffer<std::int64_t>(arrays[1], 0, out.capacity);
  out.artifact = buffer<double>(arrays[2], 0, out.capacity);
  out.commands = buffer<std::int64_t>(arrays[3], 0, out.capacity);
  if (!intent.is_none()) out.intent = buffer<double>(intent, decoder->classes(), out.capacity);
  return with_chunk(chunk, [&](const auto& samples) { return decoder->push(samples, out); });
}

/// Each bad channel's place and Fault, the Halt, and whether the reference is loose.
py::tuple faults_of(Exclusive<Decoder>& self, Index channels) {
  const auto decoder = self.to_read();
  py::dict faults;
  for (Index c = 0; c < channels; ++c)
    if (const Fault fault = decoder->fault(c); fault != Fault::kNone)
      faults[py::int_(c)] = int(fault);
  return py::make_tuple(faults, int(decoder->halt()), decoder->reference_loose());
}

}  // namespace

void bind_decoder(py::module_& module) {
  // Both pushes return None for a chunk that needs converting, which keeps the usual case short.
  py::class_<Exclusive<Decoder>>(module, "Decoder")
      .def(py::init<DecoderSettings>())
      .def("push",
           [](Exclusive<Decoder>& self, py::handle chunk, bool with_intent) -> py::object {
             if (!is_chunk(chunk)) return py::none();
             const auto decoder = self.to_change();
             const Index count = decoder->decisions_for(rows_of(chunk));
             const py::tuple arrays =
                 py::make_tuple(Array({count, decoder->classes()}), Integers(count), Array(count),
                                Integers(count));
             py::object intent = py::none();
             if (with_intent) intent = Array({count, decoder->classes()});
             push_into(decoder, chunk, arrays, intent);
             return py::make_tuple(arrays, intent);
           })
      .def("push_into",
           [](Exclusive<Decoder>& self, py::handle chunk, const py::tuple& arrays,
              py::handle intent) -> std::optional<Index> {
             if (!is_chunk(chunk)) return std::nullopt;
             return push_into(self.to_change(), chunk, arrays, intent);
           })
      .def("label", exclusive(&Decoder::label))
      .def("take_baseline", exclusive<Released>(&Decoder::take_baseline))
      .def("use_second_thread", exclusive(&Decoder::use_second_thread))
      .def("settle",
           [](Exclusive<Decoder>& self) {
             const auto decoder = self.to_change();
             const Released released;
             decoder->defer_adaptation(true);
             decoder->settle();
           })
      .def("set_intent_threshold", exclusive(&Decoder::set_intent_threshold))
      .def("freeze", exclusive(&Decoder::freeze))
      .def("restart", exclusive(&Decoder::restart))
      .def("reset", exclusive<Released>(&Decoder::reset))
      .def("state", exclusive<Released>(&Decoder::state))
      .def("restore", exclusive<Released>(&Decoder::restore))
      .def("classes", exclusive(&Decoder::classes))
      .def("samples", exclusive(&Decoder::samples))
      .def("frozen", exclusive(&Decoder::frozen))
      .def("flat_channels", exclusive(&Decoder::flat_channels))
      .def("exclude", exclusive(&Decoder::exclude))
      .def("level", exclusive(&Decoder::level))
      .def("faults", faults_of)
      .def("drift", exclusive(&Decoder::drift));

  module.attr("fault_names") =
      std::vector<std::string>(std::begin(kFaultNames), std::end(kFaultNames));
  py::class_<detail::Cap>(module, "Cap")
      .def(py::init<SignalSettings, RepairSettings, std::vector<std::string>, std::vector<Index>>())
      .def("check", detail::check_cap, py::call_guard<Released>())
      .def("check_rest", detail::check_rest, py::call_guard<Released>());
}

}  // namespace geobci::bindings
