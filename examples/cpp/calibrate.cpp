// Calibrates FgMDM on simulated EEG and decodes a drifted stream, with no Python.
#include <cstdio>
#include <geobci/decoder.hpp>
#include <geobci/filter.hpp>
#include <geobci/geometry.hpp>
#include <random>

using geobci::Index;
using geobci::Matrix;

constexpr Index kChannels = 8, kRate = 250, kHop = 25, kTrials = 40;

// scipy.signal.butter(2, (8, 24), "bandpass", fs=250, output="sos")
const Matrix kBand{{0.0312389237, 0.0624778474, 0.0312389237, 1, -1.43797192, 0.673190636},
                   {1, -2, 1, 1, -1.7941447, 0.841494183}};

// Task k quietens channel k.
Matrix simulate(Index samples, int task, double gain) {
  static std::mt19937 random(0);
  std::normal_distribution<double> normal(0, 10);
  Matrix eeg = Matrix::NullaryExpr(samples, kChannels, [&] { return normal(random); });
  eeg.col(task) *= 0.5;
  eeg.col(0) *= gain;
  return eeg;
}

geobci::NearestMean calibrate() {
  geobci::SosFilter filter(kBand, kChannels);
  Matrix covariances(kTrials, kChannels * kChannels), filtered(kRate, kChannels);
  std::vector<int> labels;
  for (int trial = 0; trial < kTrials; ++trial) {
    labels.push_back(trial % 2);
    filter.process(simulate(kRate, trial % 2, 1), filtered.data());
    const Matrix epoch = filtered.transpose();
    geobci::covariances({epoch.data(), 1, kChannels, kRate}, {}, covariances.row(trial).data());
  }
  const geobci::Stack stack(covariances.data(), kTrials, kChannels);
  return geobci::fit_fgmdm(stack, labels, geobci::mean(stack).matrix);
}

int main() {
  geobci::DecoderSettings settings;
  settings.signal.stream_channels = kChannels;
  settings.signal.bands = {kBand};
  settings.signal.window = kRate;
  settings.signal.hop = kHop;
  geobci::NearestMeanSettings classifier;
  classifier.model = calibrate();
  classifier.rebias.half_life = 900;  // windows
  settings.classifier = classifier;
  geobci::Decoder decoder(settings);

  double probabilities[2], artifact;
  std::int64_t sample, command;
  const geobci::Decisions out{probabilities, &sample, &artifact, &command, 1};
  int correct = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const int task = trial % 2;
    for (Index hop = 0; hop < 2 * kRate / kHop; ++hop) decoder.push(simulate(kHop, task, 3), out);
    correct += probabilities[task] > 0.5;
  }
  std::printf("%d of %d simulated trials decoded\n", correct, int(kTrials));
  return correct > 0.9 * kTrials ? 0 : 1;
}
