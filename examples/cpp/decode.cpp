// Decodes a recording with a model from `geobci export`, and prints each command.
// The recording is text, with a line for each sample: numpy.savetxt("run.txt", recording.data).
#include <fstream>
#include <geobci/exported.hpp>
#include <iostream>
#include <iterator>
#include <sstream>

void decode(std::istream& exported, std::istream& recording) {
  const std::string bytes(std::istreambuf_iterator<char>(exported), {});
  const geobci::ExportedModel model = geobci::read_model(bytes);
  geobci::Decoder decoder(model.settings);

  std::vector<double> probabilities(model.classes.size()), values;
  double artifact;
  std::int64_t sample, command;
  const geobci::Decisions out{probabilities.data(), &sample, &artifact, &command, 1};

  for (std::string line; std::getline(recording, line); values.clear()) {
    std::istringstream cells(line);
    for (std::string cell; cells >> cell;) values.push_back(std::stod(cell));
    // A chunk has a row for each sample, and a column for each of model.channels.
    const Eigen::Map<const geobci::Matrix> chunk(values.data(), 1, geobci::Index(values.size()));
    if (decoder.push(chunk, out) > 0 && command != geobci::kNoCommand)
      std::cout << double(sample) / model.rate << " s: " << model.commands[command] << '\n';
  }
}

int main(int count, char** paths) try {
  if (count != 3) throw std::invalid_argument("Usage: decode pilot.bin run.txt");
  std::ifstream exported(paths[1], std::ios::binary), recording(paths[2]);
  if (!exported || !recording) throw std::invalid_argument("A file cannot be opened.");
  decode(exported, recording);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
