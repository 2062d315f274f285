#include "geobci/decoder.hpp"

#include <utility>

#include "approximation/rational.hpp"
#include "classify/classifier.hpp"
#include "commands/commander.hpp"
#include "commands/idle_spread.hpp"
#include "commands/intent_detector.hpp"
#include "features/chain.hpp"
#include "features/resting_means.hpp"

namespace geobci {

using namespace detail;

namespace {

/// The other classifiers have a centre of their own.
std::optional<Centering> centering_for(const DecoderSettings& settings) {
  const auto* tangent = std::get_if<TangentSettings>(&settings.classifier);
  if (!tangent) return std::nullopt;
  return Centering{tangent->references, tangent->rebias, tangent->tracking, tangent->balance,
                   settings.precision};
}

struct ClassifierOn {
  const FeatureChain& chain;
  Precision precision;

  auto operator()(const TangentSettings& settings) const {
    return make_classifier(settings, chain.recenter->tangents());
  }
  auto operator()(const NearestMeanSettings& settings) const {
    return make_classifier(settings, chain.frontend.channels(), chain.frontend.bands(), precision);
  }
  auto operator()(const BandPowerSettings& settings) const {
    return make_classifier(settings, chain.frontend.channels(), chain.frontend.bands());
  }
};

}  // namespace

class Decoder::Stages {
 public:
  explicit Stages(const DecoderSettings& settings)
      : chain({settings.signal, settings.gates, settings.repair}, settings.alignment,
              centering_for(settings),
              [this](const Window& window, const Bands* aligned) { step(window, aligned); }),
        classifier(std::visit(ClassifierOn{chain, settings.precision}, settings.classifier)),
        commander(settings.commands, classifier->classes()),
        labels(classifier->classes()) {
    if (settings.intent)
      intent.emplace(*settings.intent, recenter(), classifier->classes(), frontend().channels(),
                     frontend().bands(), settings.precision);
    if (commander.needs_intent() && !intent)
      refuse("The effort rule needs the evidence of intent. Set DecoderSettings::intent.");
    if (classifier->whitener(0))
      chain.repair_from([this](Index b) -> const Padded& { return *classifier->whitener(b); });
  }

  Frontend& frontend() { return chain.frontend; }
  Recenter* recenter() { return chain.recenter ? &*chain.recenter : nullptr; }

  template <class Scalar>
  Index push(const Chunk<Scalar>& chunk, const Decisions& out, bool defer) {
    const Index needed = frontend().windows_in(chunk.rows());
    if (needed > out.capacity)
      refuse("This chunk completes ", needed, " windows, but the buffers have room for ",
             out.capacity, ". Push fewer samples at once, or make larger buffers.");
    settle();
    out_ = out, row_ = 0;
    deferred_row_ = defer && !chain.has_second_thread() ? needed - 1 : needed;
    chain.push<Scalar>(chunk, !frozen);
    if (!defer) frontend().settle();
    return needed;
  }

  void settle() {
    frontend().settle();
    adapt();
  }

  void adapt() {
    const auto label = std::exchange(unsettled_, std::nullopt);
    if (!label) return;
    classifier->adapt(*label);
    if (intent) intent->adapt(*label == kUnlearned);
    if (!recenter()) return;
    recenter()->adapt();
    if (intent && recenter()->jumped()) intent->restart_centering(0);
  }

  void begin_day(const RestingMeans& baseline) {
    const double windows = double(baseline.windows);
    chain.aligner.take_baseline(baseline.bands);
    if (recenter()) recenter()->restart(windows);
    classifier->restart_centering(windows);
    if (!intent) return;
    intent->restart_centering(windows);
    intent->begin_day();
  }

  /// Only the evidence of intent adapts.
  void learn_idling(const Chunk<double>& rest, Frontend resting) {
    intent->restart();
    resting.push<double>(rest, [&](const Window& window) {
      resting.adapt_gates();
      intent->learn_idling(window.clean() ? chain.features_of(window) : nullptr);
    });
    intent->restart();
  }

  void transfer(const Archive& archive) {
    settle();
    frontend().transfer(archive.scope("signal"));
    chain.aligner.transfer(archive.scope("alignment"));
    if (recenter()) recenter()->transfer(archive.scope("classifier"));
    classifier->transfer(archive.scope("classifier"));
    if (intent) intent->transfer(archive.scope("intent"));
    commander.transfer(archive.scope("commands"));
    labels.transfer(archive.scope("labels"));
    archive.number("frozen", frozen, 0, 1);
    const Archive of_rest = archive.scope("idle");
    if (archive.restores() ? of_rest.holds_any() : spread != 1) of_rest.number("spread", spread);
  }

  FeatureChain chain;
  std::unique_ptr<Classifier> classifier;
  std::optional<IntentDetector> intent;
  Commander commander;
  Labels labels;
  bool frozen = false;
  double spread = 1;  // see IdleSpread

 private:
  void step(const Window& window, const Bands* aligned) {
    const Decisions& out = out_;
    const Index classes = classifier->classes(), row = row_++;
    double* probabilities = out.probabilities + row * classes;
    const bool classified =
        aligned && classifier->classify(*aligned, probabilities) && std::isfinite(probabilities[0]);
    if (!classified) std::fill_n(probabilities, classes, 1 / double(classes));
    const bool clean = classified && window.clean();
    const int label = labels.of(window.end - frontend().window_length(), window.end);

    if (out.samples) out.samples[row] = window.end;
    if (out.artifact) out.artifact[row] = classified ? window.artifact : 1;
    if (intent) intent->follow_cues(label, labels.begun(window.end));
    const double* evidence = intent ? intent->detect(clean ? aligned : nullptr).data() : nullptr;
    if (evidence && out.intent) std::copy_n(evidence, classes, out.intent + row * classes);
    out.commands[row] =
        commander.decide(commander.needs_intent() ? evidence : probabilities, !clean);
    if (clean && !frozen) unsettled_ = window.repaired ? kUnlearned : label;
    if (row != deferred_row_) adapt();
  }

  Decisions out_{};  // of the present push
  Index row_ = 0, deferred_row_ = 0;
  std::optional<int> unsettled_;  // the label of a window that is yet to be adapted to
};

Decoder::Decoder(DecoderSettings settings) : settings_(std::move(settings)) {
  prepare_rules(settings_.precision);
  reset();
}
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

Index Decoder::push(const Chunk<double>& chunk, const Decisions& out) {
  return stages_->push<double>(chunk, out, defer_);
}
Index Decoder::push(const Chunk<float>& chunk, const Decisions& out) {
  return stages_->push<float>(chunk, out, defer_);
}
Index Decoder::decisions_for(Index samples) const {
  return stages_->frontend().windows_in(samples);
}

void Decoder::label(int label, std::int64_t begin, std::int64_t end) {
  stages_->labels.add(label, begin, end);
}

void Decoder::take_baseline(const Chunk<double>& rest) {
  settle();
  const auto fresh_frontend = [&] {
    Frontend frontend(settings_.signal, settings_.gates, settings_.repair);
    frontend.exclude(excluded());
    return frontend;
  };
  stages_->begin_day(resting_means(rest, fresh_frontend()));
  if (settings_.intent && settings_.intent->smoothing.tracking)
    stages_->learn_idling(rest, fresh_frontend());
  if (settings_.intent && settings_.intent->spread && settings_.commands.effort) {
    stages_->spread = spread_in(rest);
    apply_threshold();
  }
}

/// By another decoder, so that this one's state stays as it is.
double Decoder::spread_in(const Chunk<double>& rest) const {
  DecoderSettings unscaled = settings_;
  unscaled.intent->spread.reset();
  Decoder trial(std::move(unscaled));
  trial.exclude(excluded());
  trial.take_baseline(rest);
  const Index windows = trial.decisions_for(rest.rows());
  Matrix probabilities(windows, classes()), evidence(windows, classes());
  std::vector<double> artifact(windows), highest;
  std::vector<std::int64_t> commands(windows);
  trial.push(rest, {probabilities.data(), nullptr, artifact.data(), commands.data(), windows,
                    evidence.data()});
  for (Index row = 0, clean = 0; row < windows; ++row)
    if (artifact[row] < kGated && ++clean > settings_.intent->smoothing.windows)
      highest.push_back(evidence.row(row).maxCoeff());
  return spread_of(highest, *settings_.commands.effort, *settings_.intent->spread);
}

void Decoder::apply_threshold() {
  if (const auto& effort = settings_.commands.effort; effort && settings_.intent->spread)
    stages_->commander.set_threshold(
        spread_threshold(stages_->spread, *effort, *settings_.intent->spread));
}

std::vector<Index> Decoder::excluded() const {
  std::vector<Index> channels;
  for (Index c = 0; c < stages_->frontend().channels(); ++c)
    if (fault(c) == Fault::kExcluded) channels.push_back(c);
  return channels;
}

void Decoder::set_intent_threshold(double threshold) {
  if (!settings_.commands.effort) refuse("This decoder has no effort rule, and so no threshold.");
  stages_->commander.set_threshold(threshold);
  settings_.commands.effort->threshold = threshold;
  apply_threshold();
}

void Decoder::exclude(const std::vector<Index>& channels) { stages_->frontend().exclude(channels); }

Fault Decoder::fault(Index channel) const {
  const Index decoded = stages_->frontend().channels();
  if (channel < 0 || channel >= decoded)
    refuse("There is no channel ", channel, " among the ", decoded, " that are decoded.");
  return stages_->frontend().fault(channel);
}

Halt Decoder::halt() const {
  const ChannelRepair* repair = stages_->frontend().repair();
  return repair ? repair->halt() : Halt::kNone;
}

bool Decoder::reference_loose() const {
  const ChannelRepair* repair = stages_->frontend().repair();
  return repair && repair->loose();
}

void Decoder::defer_adaptation(bool defer) { defer_ = defer; }
void Decoder::use_second_thread() { stages_->chain.use_second_thread(); }
void Decoder::settle() { stages_->settle(); }

void Decoder::freeze(bool frozen) { stages_->frozen = frozen; }

void Decoder::restart() {
  stages_->frontend().restart();
  if (stages_->intent) stages_->intent->restart();
  stages_->commander.restart();
  stages_->labels.clear();
}

void Decoder::reset() { stages_ = std::make_unique<Stages>(settings_); }

DecoderState Decoder::state() const {
  DecoderState fields;
  stages_->transfer(Archive::saving(fields));
  return fields;
}

void Decoder::restore(const DecoderState& state) {
  auto restored = std::make_unique<Stages>(settings_);  // so that a refusal changes nothing
  restored->transfer(Archive::restoring(state));
  stages_ = std::move(restored);
  apply_threshold();
}

Index Decoder::classes() const { return stages_->classifier->classes(); }
std::int64_t Decoder::samples() const { return stages_->frontend().samples(); }
bool Decoder::frozen() const { return stages_->frozen; }
double Decoder::level() const { return stages_->frontend().level(); }
std::vector<Index> Decoder::flat_channels() const { return stages_->frontend().flat_channels(); }
double Decoder::drift() const {
  return stages_->recenter() ? stages_->recenter()->drift() : stages_->classifier->drift();
}

}  // namespace geobci
