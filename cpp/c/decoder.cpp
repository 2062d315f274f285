#include <cstring>

#include "boundary.hpp"
#include "stored/state.hpp"

using namespace geobci;
using namespace geobci::c;

struct geobci_decoder {
  ExportedModel model;
  std::uint32_t identity;
  Decoder decoder{model.settings};
  std::vector<std::string> findings = {};
};

namespace {

const std::vector<std::string>* list_of(const geobci_decoder* own, int list) {
  if (!own || list < GEOBCI_CHANNELS || list > GEOBCI_FINDINGS) return nullptr;
  const std::vector<std::string>* lists[] = {&own->model.channels, &own->model.classes,
                                             &own->model.commands, &own->findings};
  return lists[list];
}

void never_wait(DecoderSettings& settings) {
  const auto change = [](std::optional<Retraining>& retraining) {
    if (retraining) retraining->wait = false;
  };
  if (auto* own = std::get_if<NearestMeanSettings>(&settings.classifier)) change(own->retraining);
  if (auto* own = std::get_if<TangentSettings>(&settings.classifier)) change(own->retraining);
  if (settings.intent) change(settings.intent->retraining);
}

template <class Work>
geobci_status with(geobci_decoder* own, Work work) {
  return guarded([&] { work(*given(own, "decoder")); });
}

std::string_view bytes_at(const void* bytes, std::size_t size) {
  return {static_cast<const char*>(given(bytes, "bytes", size)), size};
}

template <class Scalar>
auto chunk_at(const geobci_decoder& own, const Scalar* samples, std::size_t count) {
  using Rows = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Eigen::Map<const Rows>(given(samples, "chunk", count), counted(count, "samples"),
                                Index(own.model.channels.size()));
}

template <class Scalar>
geobci_status push(geobci_decoder* decoder, const Scalar* chunk, std::size_t samples,
                   const geobci_decisions* out, std::size_t* windows) {
  return with(decoder, [&](geobci_decoder& own) {
    *given(windows, "windows") = 0;
    const Index capacity = counted(given(out, "out")->capacity, "capacity");
    const Decisions rows{given(out->probabilities, "probabilities"), out->ends, out->artifact,
                         given(out->commands, "commands"),           capacity,  out->intent};
    *windows = std::size_t(own.decoder.push(Chunk<Scalar>(chunk_at(own, chunk, samples)), rows));
  });
}

template <class Scalar>
geobci_status take_baseline(geobci_decoder* decoder, const Scalar* rest, std::size_t samples) {
  return with(decoder, [&](geobci_decoder& own) {
    const Matrix rows = chunk_at(own, rest, samples).template cast<double>();
    own.decoder.take_baseline(rows);
    own.findings = check_baseline(own.model, rows);
  });
}

}  // namespace

geobci_status geobci_open(const void* bytes, size_t size, unsigned flags,
                          geobci_decoder** decoder) {
  return guarded([&] {
    *given(decoder, "decoder") = nullptr;
    counted(flags, "flags", GEOBCI_SINGLE | GEOBCI_NEVER_WAIT);
    ExportedModel model = read_model(bytes_at(bytes, size));
    if (flags & GEOBCI_SINGLE) model.settings.precision = Precision::kSingle;
    if (flags & GEOBCI_NEVER_WAIT) never_wait(model.settings);
    *decoder = new geobci_decoder{std::move(model), detail::identity_of(bytes_at(bytes, size))};
  });
}

void geobci_close(geobci_decoder* decoder) { delete decoder; }

size_t geobci_count(const geobci_decoder* decoder, int list) {
  const auto* names = list_of(decoder, list);
  return names ? names->size() : 0;
}

const char* geobci_name(const geobci_decoder* decoder, int list, size_t index) {
  return index < geobci_count(decoder, list) ? (*list_of(decoder, list))[index].c_str() : nullptr;
}

double geobci_rate(const geobci_decoder* decoder) { return decoder ? decoder->model.rate : 0; }

size_t geobci_capacity(const geobci_decoder* decoder, size_t samples) {
  if (!decoder) return 0;
  const SignalSettings& signal = decoder->model.settings.signal;
  return samples / size_t(signal.hop * signal.decimation) + 1;
}

int64_t geobci_samples(const geobci_decoder* decoder) {
  return decoder ? decoder->decoder.samples() : 0;
}

geobci_status geobci_push_f64(geobci_decoder* decoder, const double* chunk, size_t samples,
                              const geobci_decisions* out, size_t* windows) {
  return push(decoder, chunk, samples, out, windows);
}

geobci_status geobci_push_f32(geobci_decoder* decoder, const float* chunk, size_t samples,
                              const geobci_decisions* out, size_t* windows) {
  return push(decoder, chunk, samples, out, windows);
}

geobci_status geobci_settle(geobci_decoder* decoder) {
  return with(decoder, [](geobci_decoder& own) {
    own.decoder.defer_adaptation(true);
    own.decoder.settle();
  });
}

geobci_status geobci_cue(geobci_decoder* decoder, size_t class_index, int64_t sample) {
  return with(decoder, [=](geobci_decoder& own) {
    const Index label = counted(class_index, "class_index", own.model.classes.size() - 1);
    if (std::abs(double(sample)) > 0x1p53)
      detail::refuse("No stream reaches the sample ", sample, ". Count as geobci_samples does.");
    own.decoder.label(int(label), sample + own.model.trial_begin, sample + own.model.trial_end);
  });
}

geobci_status geobci_take_baseline_f64(geobci_decoder* decoder, const double* rest,
                                       size_t samples) {
  return take_baseline(decoder, rest, samples);
}

geobci_status geobci_take_baseline_f32(geobci_decoder* decoder, const float* rest, size_t samples) {
  return take_baseline(decoder, rest, samples);
}

geobci_status geobci_freeze(geobci_decoder* decoder, int frozen) {
  return with(decoder, [=](geobci_decoder& own) { own.decoder.freeze(frozen != 0); });
}

geobci_status geobci_restart(geobci_decoder* decoder) {
  return with(decoder, [](geobci_decoder& own) { own.decoder.restart(); });
}

geobci_status geobci_save_state(geobci_decoder* decoder, void* buffer, size_t capacity,
                                size_t* size) {
  return with(decoder, [=](geobci_decoder& own) {
    const std::string bytes = detail::write_state(own.decoder.state(), own.identity);
    *given(size, "size") = bytes.size();
    if (!buffer) return;
    if (capacity < bytes.size())
      detail::refuse("The state takes ", bytes.size(), " bytes, but the buffer has ", capacity,
                     ". Ask for the size with a null buffer first.");
    std::memcpy(buffer, bytes.data(), bytes.size());
  });
}

geobci_status geobci_load_state(geobci_decoder* decoder, const void* bytes, size_t size) {
  return with(decoder, [=](geobci_decoder& own) {
    own.decoder.restore(detail::read_state(bytes_at(bytes, size), own.identity));
  });
}
