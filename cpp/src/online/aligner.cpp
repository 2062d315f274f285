#include "online/aligner.hpp"

#include "geobci/geometry.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

/// Overlapping windows add little, so a long baseline is thinned to about this many.
constexpr Index kMostWindows = 512;

}  // namespace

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

Index Aligner::take_baseline(const Chunk<double>& rest, Frontend frontend) {
  if (targets_.empty())
    refuse("This decoder has no alignment target, so it cannot take a baseline.");
  const Index n = frontend.channels(), total = frontend.windows_in(rest.rows());
  const Index stride = total / kMostWindows + 1;
  std::vector<Matrix> kept(targets_.size(), Matrix(total / stride + 1, n * n));
  Index clean = 0;
  frontend.push<double>(rest, [&](const Window& window) {
    frontend.adapt_gates();
    if (!window.clean() || clean++ % stride != 0) return;
    for (std::size_t band = 0; band < kept.size(); ++band)
      window.covariances[band]->copy_to(kept[band].row((clean - 1) / stride).data());
  });
  if (total == 0)
    refuse("The baseline has ", rest.rows(), " samples, but one window takes ",
           frontend.window_length(), ". Record a minute or two of rest.");
  if (4 * clean < total)
    refuse("Only ", clean, " of the baseline's ", total,
           " windows are free of artifacts, NaN and flat channels. Check the electrodes and record "
           "it again.");
  std::vector<Padded> frames;
  for (std::size_t band = 0; band < kept.size(); ++band) {
    const Stack windows(kept[band].data(), (clean + stride - 1) / stride, n,
                        "The baseline's window");
    frames.push_back(frame_for(mean(windows).matrix, band));
  }
  frames_ = std::move(frames);
  active_ = true;
  return clean;
}

void Aligner::transfer(const Archive& archive) {
  archive.number("active", active_, 0, frames_.empty() ? 0 : 1);
  for (std::size_t band = 0; band < frames_.size(); ++band)
    archive.scope("band", band).matrix("frame", frames_[band].view());
}

}  // namespace geobci::detail
