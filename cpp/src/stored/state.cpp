#include "stored/state.hpp"

#include "stored/reader.hpp"
#include "stored/writer.hpp"

namespace geobci::detail {
namespace {

constexpr std::string_view kStateSignature = "geobciST";
constexpr std::uint64_t kStateVersion = 1;

[[noreturn]] void refuse_state() {
  refuse(
      "These bytes are not a whole state of geobci_save_state. Read all of its file as binary, or "
      "start without it.");
}

}  // namespace

std::uint32_t identity_of(std::string_view model) {
  return std::uint32_t(word_at(model, model.size() - kWord));
}

std::string write_state(const DecoderState& state, std::uint32_t identity) {
  Writer writer{std::string(kStateSignature)};
  append_word(writer.bytes, kStateVersion);
  append_word(writer.bytes, identity);
  for (const auto& [name, values] : state)
    writer.record(const_cast<std::string&>(name), const_cast<Matrix&>(values));
  append_word(writer.bytes, checksum(writer.bytes));
  return std::move(writer.bytes);
}

DecoderState read_state(std::string_view bytes, std::uint32_t identity) {
  const std::size_t head = 3 * kWord, end = bytes.size() - kWord;
  if (bytes.size() <= head || end % kWord != 0 || bytes.substr(0, kWord) != kStateSignature ||
      word_at(bytes, end) != checksum(bytes.substr(0, end)))
    refuse_state();
  if (word_at(bytes, kWord) != kStateVersion)
    refuse("The state was saved by a newer geobci. Upgrade this library, or start without it.");
  if (word_at(bytes, 2 * kWord) != identity)
    refuse("The state was saved with another model. Open that model's file, or start without it.");
  DecoderState state;
  for (Reader reader(bytes.substr(head, end - head)); !reader.at_end();) {
    std::pair<std::string, Matrix> field;
    reader.record(field.first, field.second);
    state.insert(std::move(field));
  }
  return state;
}

}  // namespace geobci::detail
