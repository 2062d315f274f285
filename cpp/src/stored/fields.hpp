// The one list of fields that an exported model is both written and read by.
//
// A struct that gains a field does not compile here until its line names it. Put the field last,
// with a default that keeps the old behaviour: a file counts each struct's fields, so older files
// then still open. Any other change needs a new version, and so does reordering a variant.
#pragma once

#include "geobci/exported.hpp"

namespace geobci::detail {

#define GEOBCI_FIELDS(Struct, ...)         \
  template <class Visit>                   \
  void fields(Struct& all, Visit& visit) { \
    auto& [__VA_ARGS__] = all;             \
    visit.record(__VA_ARGS__);             \
  }

GEOBCI_FIELDS(CovarianceSettings, estimator, trace_normalize)
GEOBCI_FIELDS(SignalSettings, stream_channels, channels, gate_channels, prefilter, decimation,
              bands, window, hop, covariance)
GEOBCI_FIELDS(Alignment, target, baseline)
GEOBCI_FIELDS(RepairSettings, references, rate, automatic, limit, contrasts, own_cap)

GEOBCI_FIELDS(Schedule, prior, half_life, limit)
GEOBCI_FIELDS(Linear, weights, bias)
GEOBCI_FIELDS(Balance, discriminant, shares, dependence)
GEOBCI_FIELDS(Retraining, supervised, labels, matrices, capacity, batch, delay, wait)
GEOBCI_FIELDS(NearestMean, reference, filters, class_means)
GEOBCI_FIELDS(NearestMeanSettings, model, rebias, balance, retraining, tracking)
GEOBCI_FIELDS(Tracking, in_turns, jump_half_life, period)
GEOBCI_FIELDS(TangentSettings, references, readout, rebias, balance, retraining, tracking)
GEOBCI_FIELDS(BandPowerSettings, filters, mean, variance, readout, normalization, adapt_variance)

GEOBCI_FIELDS(GateInput, channels, mixing, filter)
GEOBCI_FIELDS(AmplitudeGate, input, limit)
GEOBCI_FIELDS(MeanMagnitudeGate, input, limits)
GEOBCI_FIELDS(VarianceGate, input, reference, smoothing, threshold, adaptation)
GEOBCI_FIELDS(Potato, input, centre, mean, deviation)
GEOBCI_FIELDS(PotatoGate, potatoes, significance, adaptation, patience)

GEOBCI_FIELDS(IdleDrag, centre, offset, clip, idle_swing, busy_swing, averaging, windows)
GEOBCI_FIELDS(IdleTracking, variance, lag, averaging, level_half_life)
GEOBCI_FIELDS(IntentSmoothing, idle_log_odds, windows, clip, drag, tracking)
GEOBCI_FIELDS(IdleSpread, deviation, prior, widest, lowest, highest)
GEOBCI_FIELDS(Pause, begin, end)
GEOBCI_FIELDS(IntentSettings, tasks, readout, smoothing, references, rebias, retraining, pause,
              spread)

GEOBCI_FIELDS(Accumulation, half_life, threshold)
GEOBCI_FIELDS(Dwell, windows, threshold)
GEOBCI_FIELDS(AdaptiveThresholds, smoothing, threshold, rise, threshold_half_life, refractory,
              margin, extension, refractory_half_life, ceiling)
GEOBCI_FIELDS(Effort, threshold, idle_level, pause, repeat)
GEOBCI_FIELDS(CommandRules, accumulation, thresholds, dwell, silent, switch_within, effort)

GEOBCI_FIELDS(DecoderSettings, signal, alignment, classifier, gates, commands, repair, intent,
              precision)
GEOBCI_FIELDS(ExportedModel, settings, classes, commands, channels, rate, trial_begin, trial_end)

#undef GEOBCI_FIELDS

}  // namespace geobci::detail
