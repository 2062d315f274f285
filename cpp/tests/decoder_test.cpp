#include <algorithm>

#include "harness.hpp"

using namespace geobci;
using namespace geobci::testing;

namespace {

constexpr Index kHop = 16;  // of full_settings, before decimation
#ifdef GEOBCI_EMULATED
constexpr Index kManySteps = 1000;  // emulated floating point is hundreds of times slower
#else
constexpr Index kManySteps = 10000;
#endif

template <class Body>
void for_each_variant(Index channels, Body body) {
  for (const Pipeline pipeline :
       {Pipeline::kMdm, Pipeline::kFgMdm, Pipeline::kTangent, Pipeline::kBandPower})
    for (const bool rebias : {false, true})
      for (const bool retrain : {false, true})
        if (!retrain || pipeline != Pipeline::kBandPower) {
          DecoderSettings settings = full_settings(pipeline, channels, rebias, retrain);
          body(settings);
          settings.precision = Precision::kSingle;
          if (rebias) body(settings);
        }
}

/// With a burst, a NaN, a flat stretch, and channels that fail and return.
Matrix troubled_stream(Index samples, Index channels) {
  std::mt19937 random(2);
  Matrix stream = noise(samples, channels, random).array() + 1000;
  stream.middleRows(samples / 5, 20).array() += 500;
  stream(2 * samples / 5, 0) = std::nan("");
  stream.middleRows(3 * samples / 5, 200).setConstant(1000);
  const Index length = samples / 12;
  stream.col(0).segment(samples / 4, length).setConstant(std::nan(""));
  stream.col(1).segment(samples / 4, length) += 100 * noise(length, 1, random);
  stream.col(2).segment(3 * samples / 4, length) = stream.col(1).segment(3 * samples / 4, length);
  return stream;
}

void label_trials(Decoder& decoder, Index samples) {
  for (Index begin = 0; begin < samples; begin += 500)
    decoder.label(int(begin / 500 % 4), begin, begin + 400);
}

void check_no_allocation(const DecoderSettings& settings, Index steps) {
  if (!allocations()) throw Skipped{"malloc cannot be counted in this build"};
  const Matrix stream = troubled_stream(250 * kHop, settings.signal.stream_channels);
  Decoder decoder(settings);
  Outputs out(1, decoder.classes());
  const Decisions buffers = out.from(0);
  Index decisions = 0, clean = 0, repaired = 0;
  const auto before = allocations();
  for (Index i = 0; decisions < steps; ++i) {
    if (i % 500 == 0) decoder.label(int(i / 500 % 4), i * kHop, (i + 25) * kHop);
    decisions += decoder.push(stream.middleRows(i % 250 * kHop, kHop), buffers);
    clean += out.artifact[0] < 0.5;
    repaired += out.artifact[0] < 0.5 && decoder.fault(0) == Fault::kNaN;
  }
  decoder.restart();
  CHECK(allocations() == before);
  CHECK(clean > steps / 2);
  CHECK(repaired > 0);
}

}  // namespace

TEST(the_allocation_counter_sees_eigen_and_new) {
  const auto before = allocations();
  if (!before) throw Skipped{"malloc cannot be counted in this build"};
  std::mt19937 random(0);
  const Matrix matrix = noise(3, 3, random);
  CHECK(allocations() == *before + 1);
  const Outputs vectors(3, 3);
  CHECK(allocations() == *before + 6);
}

TEST(steps_allocate_nothing) {
  check_no_allocation(full_settings(Pipeline::kFgMdm, 32, true, false), kManySteps);
  for_each_variant(
      5, [](const DecoderSettings& settings) { check_no_allocation(settings, kManySteps); });
  check_no_allocation(full_settings(Pipeline::kFgMdm, 130, true, false), 90);
}

TEST(chunks_and_deferring_make_no_difference) {
  const Matrix stream = troubled_stream(4000, 10);
  for_each_variant(9, [&](const DecoderSettings& settings) {
    Decoder whole(settings), cut(settings);
    cut.defer_adaptation(true);
    label_trials(whole, stream.rows());
    label_trials(cut, stream.rows());
    Outputs expected(whole.decisions_for(stream.rows()) + 1, whole.classes()), found = expected;
    whole.push(stream, expected.from(0));
    std::mt19937 random(3);
    for (Index first = 0, row = 0; first < stream.rows();) {
      const Index count = std::min<Index>(random() % 50, stream.rows() - first);
      row += cut.push(stream.middleRows(first, count), found.from(row));
      first += count;
      if (count % 2) cut.settle();
    }
    CHECK(found == expected);
    CHECK(std::count(expected.artifact.begin(), expected.artifact.end(), 1.0) > 5);
  });
}

TEST(a_second_thread_makes_no_difference) {
  const Matrix stream = troubled_stream(4000, 10);
  for_each_variant(9, [&](const DecoderSettings& settings) {
    Decoder alone(settings), helped(settings);
    helped.use_second_thread();
    label_trials(alone, stream.rows());
    label_trials(helped, stream.rows());
    Outputs expected(alone.decisions_for(stream.rows()) + 1, alone.classes()), found = expected;
    alone.push(stream, expected.from(0));
    for (Index first = 0, row = 0; first < stream.rows(); first += 500)
      row += helped.push(stream.middleRows(first, 500), found.from(row));
    CHECK(found == expected);
  });
}

TEST(a_restored_decoder_goes_on_exactly) {
  const Matrix stream = troubled_stream(4000, 7);
  for_each_variant(6, [&](const DecoderSettings& settings) {
    Decoder steady(settings), resumed(settings);
    label_trials(steady, stream.rows());
    label_trials(resumed, stream.rows());
    Outputs expected(steady.decisions_for(stream.rows()) + 1, steady.classes()), found = expected;
    steady.push(stream, expected.from(0));
    for (Index first = 0, row = 0; first < stream.rows(); first += 125) {
      row += resumed.push(stream.middleRows(first, 125), found.from(row));
      const DecoderState state = resumed.state();
      resumed = Decoder(settings);
      resumed.restore(state);
    }
    CHECK(found == expected);
  });
}

TEST(retraining_that_does_not_wait_misses_no_window) {
  DecoderSettings settings = full_settings(Pipeline::kFgMdm, 9, true, true);
  std::get<NearestMeanSettings>(settings.classifier).retraining->wait = false;
  const Matrix stream = troubled_stream(40000, 10);
  Decoder decoder(settings);
  label_trials(decoder, stream.rows());
  const Matrix calibrated = decoder.state().at("classifier.retraining.examples");
  const Index windows = decoder.decisions_for(stream.rows());
  Outputs out(windows, decoder.classes());
  CHECK(decoder.push(stream, out.from(0)) == windows);
  const Index kept = decoder.state().at("classifier.retraining.examples").rows();
  CHECK(kept > calibrated.rows() && kept <= 40);
}

TEST(a_refused_chunk_changes_nothing) {
  Decoder decoder(full_settings(Pipeline::kFgMdm, 4, true, false));
  Outputs out(1, decoder.classes());
  for (const Matrix& chunk : {troubled_stream(1000, 5), Matrix(Matrix::Zero(10, 3))}) {
    try {
      decoder.push(chunk, out.from(0));
      CHECK(!"the chunk was accepted");
    } catch (const std::invalid_argument&) {
      CHECK(decoder.samples() == 0);
    }
  }
}
