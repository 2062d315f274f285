// Decodes a live LSL stream with an exported model, and prints each command.
// It needs liblsl's header and library. LSL uses the local network unless LSLAPICFG confines it.
#include <geobci.h>
#include <lsl_c.h>

#include <fstream>
#include <iostream>
#include <iterator>
#include <string>
#include <vector>

namespace {

void check(geobci_status status) {
  if (status != GEOBCI_OK) throw std::runtime_error(geobci_error());
}

/// The stream must have the model's channels, in their order and unit.
lsl_inlet connect(const char* name, const geobci_decoder* decoder) {
  lsl_streaminfo stream;
  if (lsl_resolve_byprop(&stream, 1, "name", name, 1, /*timeout=*/30) < 1)
    throw std::runtime_error("No stream has that name.");
  if (std::size_t(lsl_get_channel_count(stream)) != geobci_count(decoder, GEOBCI_CHANNELS) ||
      lsl_get_nominal_srate(stream) != geobci_rate(decoder))
    throw std::runtime_error("The stream lacks the model's channels or its rate.");
  return lsl_create_inlet(stream, /*max_buflen=*/10, /*max_chunklen=*/0, /*recover=*/1);
}

void decode(geobci_decoder* decoder, lsl_inlet inlet, double seconds) {
  std::vector<float> sample(geobci_count(decoder, GEOBCI_CHANNELS));
  std::vector<double> probabilities(geobci_count(decoder, GEOBCI_CLASSES));
  std::int64_t command;
  const geobci_decisions out{1, probabilities.data(), &command, nullptr, nullptr, nullptr};

  for (const double end = lsl_local_clock() + seconds; lsl_local_clock() < end;) {
    std::int32_t error = 0;
    if (lsl_pull_sample_f(inlet, sample.data(), std::int32_t(sample.size()), /*timeout=*/1,
                          &error) == 0) {
      if (geobci_samples(decoder) > 0) std::cerr << "The stream has paused.\n";
      check(geobci_restart(decoder));  // so that no window spans the break
      continue;
    }
    std::size_t windows;
    check(geobci_push_f32(decoder, sample.data(), 1, &out, &windows));
    if (windows > 0 && command != GEOBCI_NO_COMMAND)
      std::cout << geobci_name(decoder, GEOBCI_COMMANDS, std::size_t(command)) << std::endl;
    check(geobci_settle(decoder));
  }
}

}  // namespace

int main(int count, char** words) try {
  if (count != 4) throw std::runtime_error("Usage: lsl_loop MODEL.bin STREAM SECONDS");
  std::ifstream file(words[1], std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  geobci_decoder* decoder;
  check(geobci_open(bytes.data(), bytes.size(), GEOBCI_NEVER_WAIT, &decoder));
  const lsl_inlet inlet = connect(words[2], decoder);
  decode(decoder, inlet, std::stod(words[3]));
  lsl_destroy_inlet(inlet);
  geobci_close(decoder);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
