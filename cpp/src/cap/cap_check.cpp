#include "cap/cap_check.hpp"

#include <numeric>

#include "cap/cap_fit.hpp"
#include "features/frontend.hpp"
#include "geobci/geometry.hpp"

namespace geobci::detail {
namespace {

constexpr Index kLeastWindows = 8, kLeastChannels = 4;
constexpr double kMostSeconds = 60, kCapRidge = 1e-3;
constexpr double kNoisyMisfit = 10;  // of a channel's error of prediction to the typical one's
constexpr double kCommonChange = 4;  // of the variance that all channels share

/// With windows that overlap by half, since only their gist is needed.
SignalSettings sparse(SignalSettings signal) {
  signal.hop = std::max(signal.hop, signal.window / 2);
  return signal;
}

/// Calls visit(channel, fault) for each channel and window that has one.
template <class Visit>
void for_each_fault(const Cap& cap, const Chunk<double>& samples, Visit visit) {
  RepairSettings watching = cap.repair;
  watching.automatic = true;
  Frontend frontend(sparse(cap.signal), {}, watching);
  frontend.push<double>(samples, [&](const Window& window) {
    frontend.adapt_gates();
    for (Index c = 0; window.repaired && c < frontend.channels(); ++c)
      if (window.faults[c] != Fault::kNone) visit(c, window.faults[c]);
  });
}

Matrix with_ridge(Matrix matrix) {
  matrix.diagonal().array() += kCapRidge * matrix.diagonal().mean();
  return matrix;
}

/// Each band's mean over these channels. Empty if too few windows are sound.
BandMeans means_of(const Cap& cap, const Places& kept, const Chunk<double>& samples) {
  SignalSettings signal = sparse(cap.signal);
  signal.gate_channels = 0, signal.channels = kept;
  if (!cap.signal.channels.empty())
    for (Index& channel : signal.channels) channel = cap.signal.channels[channel];
  std::vector<std::vector<double>> entries(signal.bands.size());
  Index count = 0;
  Frontend(signal, {}).push<double>(samples, [&](const Window& window) {
    count += window.clean();
    for (std::size_t band = 0; window.clean() && band < entries.size(); ++band) {
      const Matrix matrix = with_ridge(window.covariances[band]->view());
      entries[band].insert(entries[band].end(), matrix.data(), matrix.data() + matrix.size());
    }
  });
  BandMeans means;
  for (std::size_t band = 0; count >= kLeastWindows && band < entries.size(); ++band)
    means.push_back(
        mean({entries[band].data(), count, Index(kept.size())}, {{}, 0.03, 100, {}}).matrix);
  return means;
}

std::vector<std::string> describe_swaps(const Cap& cap, const Places& kept, Places order) {
  std::vector<std::string> findings;
  for (Index first = 0; first < Index(order.size()); ++first) {
    Places cycle;
    for (Index i = first; order[i] != i; i = std::exchange(order[i], i)) cycle.push_back(kept[i]);
    if (cycle.empty()) continue;
    std::sort(cycle.begin(), cycle.end());
    std::string names = cap.names[cycle[0]];
    for (std::size_t i = 1; i < cycle.size(); ++i)
      names += (i + 1 < cycle.size() ? ", " : " and ") + cap.names[cycle[i]];
    findings.push_back(names +
                       " seem to be swapped since the calibration. Check their plugs; geobci does "
                       "not reorder channels.");
  }
  return findings;
}

std::vector<std::string> compare(const Cap& cap, const Chunk<double>& samples) {
  Places kept(cap.names.size());
  std::iota(kept.begin(), kept.end(), 0);
  const auto drop = [&](Index c) {
    kept.erase(std::remove(kept.begin(), kept.end(), c), kept.end());
  };
  for (const Index channel : cap.excluded) drop(channel);
  for_each_fault(cap, samples, [&](Index channel, Fault fault) {
    if (fault != Fault::kNoisy && fault != Fault::kPopping) drop(channel);  // a swap looks so
  });
  while (Index(kept.size()) >= kLeastChannels && 3 * kept.size() >= 2 * cap.names.size()) {
    const BandMeans seen = means_of(cap, kept, samples);
    if (seen.empty()) break;
    BandMeans expected = selected(cap.repair.references, kept);
    for (Matrix& band : expected) band = with_ridge(band);
    const Places order = best_order(expected, seen);
    const BandMeans ordered = selected(seen, order);
    if (Index worst = 0; misfits(expected, ordered).maxCoeff(&worst) > kNoisyMisfit) {
      drop(kept[order[worst]]);  // noise would pass for a swap
    } else if (!each_move_helps(expected, seen, order)) {
      misfits(expected, seen).maxCoeff(&worst);  // and so would hiding it in a noisy place
      drop(kept[worst]);
    } else if (std::max(common_growth(expected, ordered), common_growth(ordered, expected)) >
               kCommonChange) {
      // Then no swap can be trusted.
      return {
          "The reference seems to have changed since the calibration. Check the reference "
          "electrode and the amplifier's setting for it, or calibrate again."};
    } else {
      return describe_swaps(cap, kept, order);
    }
  }
  return {};
}

}  // namespace

std::vector<std::string> check_cap(const Cap& cap, const Chunk<double>& samples) {
  if (!cap.repair.own_cap) return {};
  const double most = std::min(double(samples.rows()), std::round(kMostSeconds * cap.repair.rate));
  try {
    return compare(cap, samples.topRows(Index(most)));
  } catch (const std::invalid_argument&) {
    return {};  // samples too wild to have a mean; advice must not end a run
  }
}

std::vector<std::string> check_rest(const Cap& cap, const Chunk<double>& rest) {
  std::vector<Fault> worst(cap.names.size());
  for_each_fault(cap, rest, [&](Index c, Fault fault) { worst[c] = std::max(worst[c], fault); });
  for (const Index channel : cap.excluded) worst[channel] = Fault::kNone;
  std::vector<std::string> findings;
  for (std::size_t c = 0; c < worst.size(); ++c)
    if (worst[c] != Fault::kNone)
      findings.push_back(
          cap.names[c] + " is bad (" + kFaultNames[int(worst[c])] +
          ") in the baseline, and is repaired from the other channels there. Check its electrode.");
  for (std::string& finding : check_cap(cap, rest)) findings.push_back(std::move(finding));
  return findings;
}

}  // namespace geobci::detail
