#include "features/aligner.hpp"

#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {
Aligner::Aligner(const std::vector<Alignment>& alignment, Index channels, Index bands)
    : frames_(alignment.size(), Padded(Matrix::Identity(channels, channels))),
      aligned_(frames_),
      result_(alignment.size()),
      scratch_(channels) {
  if (!alignment.empty() && Index(alignment.size()) != bands)
    refuse("The model needs one alignment for each band.");
  for (std::size_t band = 0; band < alignment.size(); ++band) {
    require_shape(alignment[band].target, channels, channels, "alignment target");
    targets_.push_back(alignment[band].target);
    if (alignment[band].baseline.size() == 0) continue;
    require_shape(alignment[band].baseline, channels, channels, "baseline");
    frames_[band] = frame_for(alignment[band].baseline, band);
    active_ = true;
  }
}

Padded Aligner::frame_for(const Matrix& baseline, std::size_t band) const {
  Padded frame(baseline.rows());
  kernels().multiply(frame, function_of(Function::kInverseSqrt, Stack(baseline, "The baseline")),
                     function_of(Function::kSqrt, Stack(targets_[band], "The alignment target")),
                     {});
  return frame;
}

const Bands& Aligner::apply(const Bands& covariances) {
  if (!active_) return covariances;
  for (std::size_t band = 0; band < frames_.size(); ++band) {
    congruence(aligned_[band], *covariances[band], frames_[band], scratch_);
    result_[band] = &aligned_[band];
  }
  return result_;
}

void Aligner::compose(Index band, const Padded& whitener, Padded& out) {
  if (!active_) return void(out = whitener);
  scratch_.view() = frames_[band].view().transpose();
  kernels().multiply(out, scratch_, whitener, {});
}

void Aligner::take_baseline(const std::vector<Matrix>& means) {
  if (targets_.empty())
    refuse("This decoder has no alignment target, so it cannot take a baseline.");
  std::vector<Padded> frames;
  for (std::size_t band = 0; band < targets_.size(); ++band)
    frames.push_back(frame_for(means[band], band));
  frames_ = std::move(frames);
  active_ = true;
}

void Aligner::transfer(const Archive& archive) {
  archive.number("active", active_, 0, frames_.empty() ? 0 : 1);
  for (std::size_t band = 0; band < frames_.size(); ++band)
    archive.scope("band", band).matrix("frame", frames_[band].view());
}

}  // namespace geobci::detail
