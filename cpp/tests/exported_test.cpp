#include "geobci/exported.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "harness.hpp"
#include "stored/words.hpp"

using namespace geobci;
using namespace geobci::testing;
using detail::kWord;

namespace {

ExportedModel named(Pipeline pipeline) {
  return {full_settings(pipeline, 4, true, pipeline != Pipeline::kBandPower),
          {"left", "right", "feet", "words", ""},
          {"left", "right", "feet", "words", "", "ключ"},
          {"C3", "Cz", "C4", "eight ch", "EOG"},
          32,
          -3,
          400};
}

constexpr Pipeline kPipelines[] = {Pipeline::kMdm, Pipeline::kFgMdm, Pipeline::kTangent,
                                   Pipeline::kBandPower};

Outputs decoded(const DecoderSettings& settings, Index samples) {
  Decoder decoder(settings);
  std::mt19937 random(4);
  decoder.label(1, 0, samples / 2);
  Outputs out(decoder.decisions_for(samples) + 1, decoder.classes());
  decoder.push(noise(samples, settings.signal.stream_channels, random), out.from(0));
  return out;
}

/// Empty if the bytes are taken. They lie in memory of their exact size, for the sanitizer to
/// watch.
std::string refusal(const std::string& bytes) {
  const std::vector<char> exact(bytes.begin(), bytes.end());
  try {
    read_model({exact.data(), exact.size()});
    return "";
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
}

bool refused_as(const std::string& bytes, const char* words) {
  return refusal(bytes).find(words) != std::string::npos;
}

void set_word(std::string& bytes, std::size_t place, std::uint64_t value) {
  std::string word;
  detail::append_word(word, value);
  bytes.replace(place * kWord, kWord, word);
}

/// With the length and the checksum made right again.
std::string resealed(std::string bytes) {
  set_word(bytes, 2, bytes.size());
  set_word(bytes, bytes.size() / kWord - 1,
           detail::checksum(std::string_view(bytes).substr(0, bytes.size() - kWord)));
  return bytes;
}

/// Changes a word, mostly one that holds a count or a size, or drops or repeats a few.
void mutate(std::string& bytes, std::mt19937& random) {
  constexpr std::uint64_t kOne = 0x3FFull << 52, kInfinity = 0x7FFull << 52, kSign = 1ull << 63;
  const std::size_t words = bytes.size() / kWord;
  const auto any_place = [&] { return 3 + random() % (words - 4); };
  std::size_t place = any_place();
  for (int tries = random() % 20; tries > 0 && detail::word_at(bytes, place * kWord) >> 32; --tries)
    place = any_place();
  const std::uint64_t old = detail::word_at(bytes, place * kWord);
  const std::uint64_t values[] = {
      0,    1,     old + 1, old - 1,      2 * old,   old ^ kSign,   ~0ull,         1ull << 30,
      1000, kSign, kOne,    kOne | kSign, kInfinity, kInfinity - 1, kInfinity + 1, 1ull << 40};
  const std::size_t choice = random() % (std::size(values) + 2);
  const std::size_t span = std::min<std::size_t>(1 + random() % 4, words - 1 - place) * kWord;
  if (choice < std::size(values)) return set_word(bytes, place, values[choice]);
  const std::string part = bytes.substr(place * kWord, span);
  bytes.replace(place * kWord, span, choice % 2 ? part + part : "");
}

}  // namespace

TEST(an_exported_model_decodes_as_its_settings_did) {
  for (const Pipeline pipeline : kPipelines) {
    const ExportedModel model = named(pipeline), read = read_model(write_model(model));
    CHECK(decoded(read.settings, 1500) == decoded(model.settings, 1500));
    CHECK(read.classes == model.classes && read.commands == model.commands);
    CHECK(read.channels == model.channels && read.rate == 32);
    CHECK(read.trial_begin == -3 && read.trial_end == 400);
  }
}

TEST(a_cut_or_altered_export_is_refused) {
  CHECK(detail::checksum("123456789") == 0xCBF43926);  // the published check value
  const std::string bytes = write_model(named(Pipeline::kBandPower));
  for (std::size_t place = 0; place < bytes.size(); place += place < 40 ? 1 : 13) {
    std::string altered = bytes;
    altered[place] = char(altered[place] ^ 1 << place % 8);
    CHECK(refused_as(altered, place < kWord ? "not an exported" : "damaged"));
    CHECK(refused_as(bytes.substr(0, place), place < kWord ? "not an exported" : "damaged"));
  }
  CHECK(refused_as(bytes + '\n', "damaged"));
  CHECK(refused_as("PK\3\4", "geobci export"));
}

TEST(an_export_with_fewer_fields_opens_and_one_with_more_is_newer) {
  const std::string bytes = write_model(named(Pipeline::kMdm));
  const std::uint64_t fields = detail::word_at(bytes, 3 * kWord);
  std::string older = bytes, newer = bytes, next_version = bytes;
  set_word(older.erase(older.size() - 2 * kWord, kWord), 3, fields - 1);
  CHECK(read_model(resealed(older)).trial_end == 0);
  set_word(newer, 3, fields + 1);
  set_word(next_version, 1, 2);
  CHECK(refused_as(resealed(newer), "newer") && refused_as(resealed(next_version), "newer"));
}

// As if a faulty program had written them. GEOBCI_MUTATIONS sets how many for each pipeline.
TEST(only_a_channel_can_be_absent_from_an_export) {
  ExportedModel model = named(Pipeline::kMdm);
  model.settings.signal.channels = {0, kAbsentChannel, 2, 3, 4};
  model.settings.signal.hop = 12345;
  std::string bytes = write_model(model);
  CHECK(read_model(bytes).settings.signal.channels == model.settings.signal.channels);
  std::size_t hop = 3;
  while (detail::word_at(bytes, hop * kWord) != 12345) ++hop;
  set_word(bytes, hop, std::uint64_t(kAbsentChannel));
  CHECK(refused_as(resealed(bytes), "absurd"));
}

TEST(mutated_exports_with_a_right_checksum_do_no_harm) {
  const char* asked = std::getenv("GEOBCI_MUTATIONS");
  const int mutations = asked ? std::atoi(asked) : 150;
  int taken = 0;
  for (const Pipeline pipeline : kPipelines) {
    const std::string bytes = write_model(named(pipeline));
    for (int seed = 0; seed < mutations; ++seed) {
      std::mt19937 random(seed);
      std::string mutated = bytes;
      for (int changes = 1 + seed % 2; changes > 0; --changes) mutate(mutated, random);
      if (!refusal(mutated = resealed(mutated)).empty()) continue;
      ++taken;
      const ExportedModel model = read_model(mutated);
      try {
        for (const std::int64_t command : decoded(model.settings, 400).commands)
          CHECK(command >= kNoCommand && command < std::int64_t(model.commands.size()));
      } catch (const std::invalid_argument&) {  // a refit may yet refuse the examples
      }
    }
  }
  std::printf("  %d of %d were taken and run\n", taken, 4 * mutations);
  CHECK(taken > mutations / 4 && taken < 3 * mutations);
}
