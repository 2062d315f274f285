#include "features/chain.hpp"

namespace geobci::detail {

FeatureChain::FeatureChain(Frontend from, const std::vector<Alignment>& alignment,
                           const std::optional<Centering>& centering, Consumer consume)
    : frontend(std::move(from)),
      aligner(alignment, frontend.channels(), frontend.bands()),
      consume_(std::move(consume)) {
  if (!centering) return;
  if (Index(centering->references.size()) != frontend.bands())
    refuse("The model needs one reference for each band.");
  recenter.emplace(*centering, frontend.channels());
  repair_from([this](Index band) -> const Padded& { return recenter->whitener(band); });
}

const Bands* FeatureChain::features_of(const Window& window) {
  if (!window.has_covariances) return nullptr;
  const Bands& aligned = aligner.apply(window.covariances);
  return !recenter || recenter->apply(aligned, true) ? &aligned : nullptr;
}

void FeatureChain::use_second_thread() {
  relay_.emplace(frontend.channels(), frontend.bands(),
                 [this](const Window& window) { consume_(window, features_of(window)); });
}

void FeatureChain::repair_from(Whiteners whiteners) {
  if (!frontend.repair()) return;
  frontend.repair()->repair_from([this, of = std::move(whiteners)](Index band, Padded& frame) {
    if (relay_) relay_->drain();
    aligner.compose(band, of(band), frame);
  });
}

}  // namespace geobci::detail
