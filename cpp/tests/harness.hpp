// The little that the C++ tests need. Agreement with other libraries is tested from Python.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>

#include "geobci/decoder.hpp"

namespace geobci::testing {

bool add_test(const char* name, void (*body)());

#define TEST(name)                                                         \
  static void name();                                                      \
  static const bool name##_added = geobci::testing::add_test(#name, name); \
  static void name()

#define CHECK(...)    \
  if (!(__VA_ARGS__)) \
  throw std::logic_error(std::string(__FILE__) + ":" + std::to_string(__LINE__) + ": " #__VA_ARGS__)

/// Thrown by a test that cannot run in this build.
struct Skipped {
  const char* reason;
};

/// Calls of malloc and its kin so far, on this thread. Empty where they cannot be intercepted.
std::optional<std::int64_t> allocations();

Matrix noise(Index rows, Index cols, std::mt19937& random);
/// With eigenvalues spread evenly, in logarithm, from 1 to `condition`.
Matrix random_spd(Index size, double condition, std::mt19937& random);

enum class Pipeline { kMdm, kFgMdm, kTangent, kBandPower };

/// Calibrated on noise, with every gate, every command rule, intent and the repair of channels.
DecoderSettings full_settings(Pipeline pipeline, Index channels, bool rebias, bool retrain);

struct Outputs {
  Outputs(Index rows, Index classes)
      : probabilities(rows * classes),
        intent(rows * classes),
        artifact(rows),
        samples(rows),
        commands(rows),
        classes_(classes) {}

  Decisions from(Index row) {
    return {probabilities.data() + row * classes_,
            samples.data() + row,
            artifact.data() + row,
            commands.data() + row,
            Index(samples.size()) - row,
            intent.data() + row * classes_};
  }
  bool operator==(const Outputs& o) const {
    return probabilities == o.probabilities && artifact == o.artifact && samples == o.samples &&
           commands == o.commands && intent == o.intent;
  }

  std::vector<double> probabilities, intent, artifact;
  std::vector<std::int64_t> samples, commands;

 private:
  Index classes_;
};

}  // namespace geobci::testing
