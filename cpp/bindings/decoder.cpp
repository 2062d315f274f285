#include "geobci/decoder.hpp"

#include "common.hpp"
#include "features/resting_means.hpp"

namespace geobci::bindings {
namespace {

using Integers = py::array_t<std::int64_t, py::array::c_style>;
using detail::Frontend, detail::Window;

template <class Scalar>
bool is_chunk_of(py::handle chunk) {
  if (!py::array_t<Scalar, py::array::c_style>::check_(chunk)) return false;
  const auto array = py::reinterpret_borrow<py::array>(chunk);
  return array.ndim() == 2 && (array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_);
}

/// Calls body(Chunk<float or double>) without the GIL. The chunk must pass is_chunk_of.
template <class Body>
auto with_chunk(py::handle chunk, Body body) {
  const auto array = py::reinterpret_borrow<py::array>(chunk);
  const Index rows = array.shape(0), cols = array.shape(1);
  const bool single = array.itemsize() == sizeof(float);
  const void* data = array.data();
  const py::gil_scoped_release release;
  using Singles = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return single ? body(Chunk<float>(
                      Eigen::Map<const Singles>(static_cast<const float*>(data), rows, cols)))
                : body(Chunk<double>(
                      Eigen::Map<const Matrix>(static_cast<const double*>(data), rows, cols)));
}

bool is_chunk(py::handle chunk) { return is_chunk_of<double>(chunk) || is_chunk_of<float>(chunk); }
Index rows_of(py::handle array) { return py::reinterpret_borrow<py::array>(array).shape(0); }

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

/// Every window's end, covariances (where it has any), artifact probability, gate outputs and
/// faults.
py::tuple windows_of(Exclusive<Frontend>& self, py::handle chunk) {
  if (!is_chunk(chunk)) throw std::invalid_argument("The chunk must be a contiguous float array.");
  const auto frontend = self.access();
  const Index count = frontend->windows_in(rows_of(chunk)), n = frontend->channels();
  Integers ends(count), faults({count, n});
  py::array_t<bool> present(count);
  Array covariances({frontend->bands(), count, n, n}), artifact(count),
      gates({count, frontend->gates()});
  auto *end = ends.mutable_data(), *fault = faults.mutable_data();
  bool* has = present.mutable_data();
  double *matrices = covariances.mutable_data(), *overall = artifact.mutable_data(),
         *each = gates.mutable_data();
  with_chunk(chunk, [&](const auto& samples) {
    Index i = 0;
    frontend->push<typename std::decay_t<decltype(samples)>::Scalar>(
        samples, [&](const Window& window) {
          end[i] = window.end, has[i] = window.has_covariances, overall[i] = window.artifact;
          each = std::copy(window.gates.begin(), window.gates.end(), each);
          for (Index band = 0; has[i] && band < frontend->bands(); ++band)
            window.covariances[band]->copy_to(matrices + (band * count + i) * n * n);
          for (Index c = 0; c < n; ++c) *fault++ = int(frontend->fault(c));
          frontend->adapt_gates();
          ++i;
        });
  });
  return py::make_tuple(ends, present, covariances, artifact, gates, faults);
}

/// Each bad channel's place and Fault, then the Halt. The live loop asks after every step.
py::tuple faults_of(Exclusive<Decoder>& self, Index channels) {
  const auto decoder = self.access();
  py::dict faults;
  for (Index c = 0; c < channels; ++c)
    if (const Fault fault = decoder->fault(c); fault != Fault::kNone)
      faults[py::int_(c)] = int(fault);
  return py::make_tuple(faults, int(decoder->halt()));
}

}  // namespace

void bind_decoder(py::module_& module) {
  module.attr("gated") = detail::kGated;

  // Both pushes return None for a chunk that needs converting, which keeps the usual case short.
  py::class_<Exclusive<Decoder>>(module, "Decoder")
      .def(py::init<DecoderSettings>())
      .def("push",
           [](Exclusive<Decoder>& self, py::handle chunk, bool with_intent) -> py::object {
             if (!is_chunk(chunk)) return py::none();
             const auto decoder = self.access();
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
             return push_into(self.access(), chunk, arrays, intent);
           })
      .def("label", exclusive(&Decoder::label))
      .def("take_baseline", exclusive(&Decoder::take_baseline),
           py::call_guard<py::gil_scoped_release>())
      .def("defer_adaptation", exclusive(&Decoder::defer_adaptation))
      .def("use_second_thread", exclusive(&Decoder::use_second_thread))
      .def("settle", exclusive(&Decoder::settle), py::call_guard<py::gil_scoped_release>())
      .def("set_intent_threshold", exclusive(&Decoder::set_intent_threshold))
      .def("freeze", exclusive(&Decoder::freeze))
      .def("restart", exclusive(&Decoder::restart))
      .def("reset", exclusive(&Decoder::reset))
      .def("state", exclusive(&Decoder::state))
      .def("restore", exclusive(&Decoder::restore))
      .def("classes", exclusive(&Decoder::classes))
      .def("samples", exclusive(&Decoder::samples))
      .def("frozen", exclusive(&Decoder::frozen))
      .def("flat_channels", exclusive(&Decoder::flat_channels))
      .def("exclude", exclusive(&Decoder::exclude))
      .def("faults", faults_of)
      .def("drift", exclusive(&Decoder::drift));

  py::class_<Exclusive<Frontend>>(module, "Frontend")
      .def(py::init<SignalSettings, std::vector<GateSettings>, std::optional<RepairSettings>>())
      .def("push", windows_of)
      .def("restart", exclusive(&Frontend::restart));

  module.def("resting_means", [](const Chunk<double>& rest, const SignalSettings& signal,
                                 const std::vector<GateSettings>& gates,
                                 const std::optional<RepairSettings>& repair) {
    const py::gil_scoped_release release;
    return detail::resting_means(rest, {signal, gates, repair}).bands;
  });
}

}  // namespace geobci::bindings
