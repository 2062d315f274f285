// The frame of an exported file: signature, version, length, the model, and a checksum of all that.
#include "cap/cap_check.hpp"
#include "stored/footprint.hpp"
#include "stored/reader.hpp"
#include "stored/writer.hpp"

namespace geobci {

using namespace detail;

namespace {

constexpr std::string_view kSignature = "geobciEX";
constexpr std::uint64_t kExportVersion = 1;
constexpr std::size_t kHead = 3 * kWord, kFrame = kHead + kWord;

std::string_view checked_body(std::string_view bytes) {
  if (bytes.substr(0, 2) == "PK")
    refuse("This is a model for Python. Convert it with: geobci export MODEL -o pilot.bin");
  if (bytes.substr(0, kWord) != kSignature)
    refuse("These ", bytes.size(),
           " bytes are not an exported geobci model. Check the path, and that it was read.");
  if (bytes.size() < kFrame) refuse_damaged("it is cut short");
  if (const std::uint64_t length = word_at(bytes, 2 * kWord); length != bytes.size())
    refuse_damaged("it has ", bytes.size(), " bytes, but should have ", length);
  const std::size_t end = bytes.size() - kWord;
  if (end % kWord != 0 || word_at(bytes, end) != checksum(bytes.substr(0, end)))
    refuse_damaged("its checksum is wrong");
  if (word_at(bytes, kWord) != kExportVersion) refuse_newer();
  return bytes.substr(kHead, end - kHead);
}

/// A checksum finds accidents. This keeps a file that was made wrongly from doing harm.
void require_usable(const ExportedModel& model) {
  const DecoderSettings& settings = model.settings;
  require_bounded_memory(settings);
  const Index classes = Decoder(settings).classes();
  if (Index(model.classes.size()) != classes ||
      Index(model.commands.size()) < classes + (settings.commands.switch_within > 0) ||
      Index(model.channels.size()) != settings.signal.stream_channels)
    refuse("The model needs a name for each of its classes, commands and channels.");
  if (!(model.rate > 0 && model.rate < kNever))
    refuse("The model needs the stream's rate in Hz, not ", model.rate, ".");
}

}  // namespace

ExportedModel read_model(std::string_view bytes) {
  Reader reader(checked_body(bytes));
  ExportedModel model{};
  reader.read(model);
  if (!reader.at_end()) refuse_damaged("there is more than a model in it");
  require_usable(model);
  return model;
}

std::vector<std::string> check_baseline(const ExportedModel& model, const Chunk<double>& rest) {
  const SignalSettings& signal = model.settings.signal;
  const auto& repair = model.settings.repair;
  if (!repair || !repair->automatic) return {};
  Cap cap{signal, *repair, {}, {}};
  for (Index c = 0; c < repair->references.at(0).rows(); ++c) {
    const Index column = signal.channels.empty() ? c : signal.channels.at(c);
    if (column == kAbsentChannel) cap.excluded.push_back(c);
    cap.names.push_back(column == kAbsentChannel ? "" : model.channels.at(column));
  }
  return check_rest(cap, rest);
}

std::string write_model(const ExportedModel& model) {
  Writer writer;
  writer.write(const_cast<ExportedModel&>(model));
  std::string bytes(kSignature);
  append_word(bytes, kExportVersion);
  append_word(bytes, kFrame + writer.bytes.size());
  bytes += writer.bytes;
  append_word(bytes, checksum(bytes));
  read_model(bytes);  // so that it fails here, and not where it is to run
  return bytes;
}

}  // namespace geobci
