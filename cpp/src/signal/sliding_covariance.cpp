#include "signal/sliding_covariance.hpp"

#include <cmath>
#include <utility>

#include "linalg/errors.hpp"
#include "linalg/products.hpp"

namespace geobci::detail {
namespace {

constexpr Index kMostSegments = 16;
constexpr Index kShortestSegment = 16;  // below this, adding a scatter costs more than making it

Index segment_length(Index channels, Windowing w) {
  if (channels < 1) refuse("A covariance needs at least one channel, not ", channels, ".");
  if (w.window < 2 || w.hop < 1)
    refuse("A window needs at least 2 samples and a hop at least 1, but they have ", w.window,
           " and ", w.hop, ".");
  const Index least = std::max(kShortestSegment, (w.window + kMostSegments - 1) / kMostSegments);
  return std::min(w.window, (least + w.hop - 1) / w.hop * w.hop);
}

Eigen::Map<Eigen::ArrayXd> line(Padded& matrix, Index i) { return {matrix.row(i), matrix.cols()}; }

}  // namespace

SlidingCovariance::SlidingCovariance(Index channels, Windowing windowing,
                                     CovarianceSettings settings)
    : windowing_(windowing),
      segment_(segment_length(channels, windowing)),
      lead_(segment_ - windowing.window % segment_),
      ring_(windowing.window, channels),
      sums_(windowing.window / segment_, channels),
      scatters_(sums_.rows(), Padded(channels)),
      this_lap_(channels),
      mean_(1, channels),
      deviations_(2 * segment_ + sums_.rows(), channels),
      covariance_(channels),
      thirds_(sums_),
      fourths_(sums_.rows(), 1),
      third_(mean_),
      shrinkage_(channels, settings) {}

void SlidingCovariance::append(simd::Block samples) {
  for (Index done = 0; done < samples.rows;) {
    const std::int64_t segment = segment_of(seen_), end = start_of(segment + 1);
    const Index position = Index(seen_ % ring_.rows());
    const Index count =
        std::min({samples.rows - done, ring_.rows() - position, Index(end - seen_)});
    for (Index i = 0; i < count; ++i)
      std::copy_n(samples.data + (done + i) * samples.stride, ring_.cols(),
                  ring_.row(position + i));
    done += count;
    seen_ += count;
    if (seen_ == end && start_of(segment) >= 0) close_segment(segment);
  }
}

void SlidingCovariance::transfer(const Archive& archive) {
  archive.number("samples", seen_);
  archive.samples("window", ring_.view());
  if (!archive.restores()) return;
  const std::int64_t oldest = std::max<std::int64_t>(0, seen_ - windowing_.window);
  for (auto s = segment_of(oldest + segment_ - 1); s < segment_of(seen_); ++s) close_segment(s);
}

template <class Visit>
void SlidingCovariance::for_each_piece(std::int64_t begin, std::int64_t end, Visit visit) const {
  while (begin < end) {
    const Index position = Index(begin % ring_.rows());
    const Index count = std::min(Index(end - begin), ring_.rows() - position);
    visit(ring_.band(position, count));
    begin += count;
  }
}

void SlidingCovariance::close_segment(std::int64_t segment) {
  settle();
  const Index slot = slot_of(segment);
  const std::int64_t begin = start_of(segment);
  std::fill_n(sums_.row(slot), padded(sums_.cols()), 0.0);
  for_each_piece(begin, begin + segment_,
                 [&](simd::Block rows) { kernels().sum_rows(sums_.row(slot), rows); });
  line(mean_, 0) = line(sums_, slot) / double(segment_);
  Index filled = 0;
  for_each_piece(begin, begin + segment_, [&](simd::Block rows) {
    kernels().subtract_row(deviations_.band(filled, rows.rows), rows, mean_.row(0));
    filled += rows.rows;
  });
  const simd::Block centered = deviations_.band(0, filled);
  kernels().multiply(scatters_[slot], centered, centered, {Shape::kLower});
  if (shrinkage_.wants_fourth()) {
    std::fill_n(thirds_.row(slot), padded(thirds_.cols()), 0.0);
    double& fourth = *fourths_.row(slot) = 0;
    for_each_piece(begin, begin + segment_, [&](simd::Block rows) {
      fourth += kernels().add_moments(thirds_.row(slot), rows);
    });
  }

  lap_ended_ = slot == sums_.rows() - 1;
  if (slot == 0) {
    this_lap_ = scatters_[0];
  } else {
    combine(this_lap_, {1, 1}, {this_lap_, scatters_[slot]});
  }
}

void SlidingCovariance::settle() {
  if (!std::exchange(lap_ended_, false)) return;
  for (Index s = sums_.rows() - 2; s > 0; --s)
    combine(scatters_[s], {1, 1}, {scatters_[s], scatters_[s + 1]});
}

SlidingCovariance::Segments SlidingCovariance::whole_segments() const {
  const std::int64_t first = segment_of(seen_ - windowing_.window + segment_ - 1);
  return {first, std::max(first, segment_of(seen_))};
}

template <class Visit>
void SlidingCovariance::for_loose_samples(Visit visit) const {
  const Segments whole = whole_segments();
  for_each_piece(seen_ - windowing_.window, start_of(whole.first), visit);
  for_each_piece(start_of(whole.end), seen_, visit);
}

void SlidingCovariance::sum_segments(double* total, const Padded& by_slot) const {
  const auto [first, end] = whole_segments();
  const Index count = Index(end - first), oldest = slot_of(first),
              before_wrap = std::min(count, by_slot.rows() - oldest);
  std::fill_n(total, padded(by_slot.cols()), 0.0);
  kernels().sum_rows(total, by_slot.band(oldest, before_wrap));
  kernels().sum_rows(total, by_slot.band(0, count - before_wrap));
}

const Padded& SlidingCovariance::scatter() {
  if (seen_ < windowing_.window) {
    covariance_.view().setConstant(std::nan(""));
    return covariance_;
  }
  const auto [first, last] = whole_segments();
  const Index whole = Index(last - first), oldest = slot_of(first);
  sum_segments(mean_.row(0), sums_);
  for_loose_samples([&](simd::Block rows) { kernels().sum_rows(mean_.row(0), rows); });
  line(mean_, 0) /= double(windowing_.window);

  // A segment's scatter is about its own mean; the gap to the window's counts as one more sample.
  Index filled = 0;
  const double root = std::sqrt(double(segment_));
  for (Index slot = oldest; filled < whole; ++filled, ++slot) {
    if (slot == sums_.rows()) slot = 0;
    line(deviations_, filled) = line(sums_, slot) * (1 / root) - line(mean_, 0) * root;
  }
  simd::Block terms[2];
  int count = 0;
  const Index in_this_lap = oldest == 0 ? whole : std::min(whole, slot_of(last));
  if (whole > in_this_lap) settle(), terms[count++] = scatters_[oldest];
  if (in_this_lap > 0) terms[count++] = this_lap_;
  const double ones[] = {1, 1};
  kernels().combine(covariance_, terms, ones, count);
  for_loose_samples([&](simd::Block rows) {
    kernels().subtract_row(deviations_.band(filled, rows.rows), rows, mean_.row(0));
    filled += rows.rows;
  });
  const simd::Block rest = deviations_.band(0, filled);
  kernels().multiply(covariance_, rest, rest,
                     {Shape::kLower, Shape::kFull, Shape::kFull, /*accumulate=*/true});
  mirror(covariance_);
  return covariance_;
}

// From the moments about zero. They cancel if the mean is large, which a band-pass prevents.
double SlidingCovariance::fourth_moment() {
  if (!shrinkage_.wants_fourth() || seen_ < windowing_.window) return kUnknownMoment;
  const Eigen::Map<const Eigen::VectorXd> mean(mean_.row(0), mean_.cols());
  const double count = double(windowing_.window), mean2 = mean.squaredNorm(),
               trace = covariance_.view().trace();
  if (!(count * mean2 <= trace)) return kUnknownMoment;
  sum_segments(third_.row(0), fourths_);
  double fourth = *third_.row(0), along = 0;
  sum_segments(third_.row(0), thirds_);
  for_loose_samples(
      [&](simd::Block rows) { fourth += kernels().add_moments(third_.row(0), rows); });
  for (Index i = 0; i < mean.size(); ++i) {
    const Eigen::Map<const Eigen::VectorXd> products(covariance_.row(i), mean.size());
    along += mean[i] * (2 * products.head(i).dot(mean.head(i)) + products[i] * mean[i]);
  }
  return fourth + 4 * (along - line(third_, 0).matrix().dot(mean)) +
         mean2 * (2 * trace + 3 * count * mean2);
}

const Padded* SlidingCovariance::shrink() {
  return shrinkage_.apply(covariance_, ring_, mean_.row(0), fourth_moment()) ? &covariance_
                                                                             : nullptr;
}

}  // namespace geobci::detail
