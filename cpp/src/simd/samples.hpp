// Loops over EEG samples, vectorised across channels.
#pragma once

#include "simd/dense.hpp"

namespace geobci::simd::GEOBCI_ISA {

/// Past this, a sample's square would overflow.
constexpr Real kLargestSample = real(1e150, 1e18);

/// Transposed direct form II, whose state stays in registers as the samples go by.
template <int kPacks>
EIGEN_ALWAYS_INLINE void filter_section(const Real* c, Real* first, Real* second, Pack (*x)[kPacks],
                                        Index count) {
  const Pack b0 = c[0], b1 = c[1], b2 = c[2], a1 = c[3], a2 = c[4];
  Pack one[kPacks], two[kPacks];
  for (int p = 0; p < kPacks; ++p)
    one[p] = load(first + p * kLanes), two[p] = load(second + p * kLanes);
  for (Index i = 0; i < count; ++i) {
    for (int p = 0; p < kPacks; ++p) {
      const Pack input = x[i][p], y = madd(b0, input, one[p]);
      one[p] = madd(b1, input, two[p]) - a1 * y;
      two[p] = b2 * input - a2 * y;
      x[i][p] = y;
    }
  }
  for (int p = 0; p < kPacks; ++p)
    store(first + p * kLanes, one[p]), store(second + p * kLanes, two[p]);
}

/// On the input less its starting level. That equals a start at the steady state, and keeps an
/// amplifier's large offset out of the rounding errors.
inline void filter(Cascade cascade, Block out, Block samples) {
  [[maybe_unused]] const FlushSubnormals flush;
  constexpr Index kSlab = 32;
  const Block state = cascade.state;
  for (Index top = 0; top < out.rows; top += kSlab) {
    const Index count = min(kSlab, out.rows - top);
    for_each_panel<4>(packs(out.cols), [&](auto width, Index j) {
      const auto input = [&, first = row(samples, top) + j](Index i, int p) GEOBCI_INLINE {
        const Pack value = load(first + i * samples.stride + p * kLanes);
        if (samples.cols == out.cols) return value;
        return select(indices(j + p * kLanes) < Real(out.cols), value, 0.0);
      };
      Pack x[kSlab][width], level[width], sizes[width];
      for (int p = 0; p < width; ++p)
        sizes[p] = abs(level[p] = load(row(state, 0) + j + p * kLanes));
      for (Index i = 0; i < count; ++i)
        for (int p = 0; p < width; ++p)
          x[i][p] = input(i, p) - level[p], sizes[p] += abs(input(i, p));
      for (int p = 1; p < width; ++p) sizes[0] += sizes[p];
      const bool all_usable = sum(sizes[0]) < kLargestSample;
      for (int p = 0; !all_usable && p < width; ++p) {
        Pack last = load(row(state, 1) + j + p * kLanes), &known = level[p];
        for (Index i = 0; i < count; ++i) {
          const Mask usable = abs(input(i, p)) < kLargestSample;
          known = select(known == known, known, select(usable, input(i, p), kNaN));
          x[i][p] = last = select(usable, input(i, p) - known, last);
        }
        store(row(state, 0) + j + p * kLanes, known);
      }
      for (int p = 0; p < width; ++p) store(row(state, 1) + j + p * kLanes, x[count - 1][p]);
      for (Index s = 0; s < cascade.count; ++s)
        filter_section<width>(cascade.sections + 5 * s, row(state, 2 + 2 * s) + j,
                              row(state, 3 + 2 * s) + j, x, count);
      for (Index i = 0; i < count; ++i) {
        for (int p = 0; p < width; ++p) {
          const Pack y = madd(cascade.dc_gain, level[p], x[i][p]);
          store(row(out, top + i) + j + p * kLanes,
                all_usable ? y : select(abs(input(i, p)) < kLargestSample, y, kNaN));
        }
      }
    });
  }
}

/// Summed about the first value, so that a constant channel's mean is exact.
inline void epoch_means(Real* means, Block epoch) {
  for (Index c = 0; c < epoch.rows; ++c) {
    const Real* x = row(epoch, c);
    const Pack origin = x[0];
    Pack total[4] = {0.0, 0.0, 0.0, 0.0};
    Index t = 0;
    for (; t + 4 * kLanes <= epoch.cols; t += 4 * kLanes)
      for (int k = 0; k < 4; ++k) total[k] += load_unaligned(x + t + k * kLanes) - origin;
    Real rest = sum((total[0] + total[1]) + (total[2] + total[3]));
    for (; t < epoch.cols; ++t) rest += x[t] - x[0];
    means[c] = x[0] + rest / Real(epoch.cols);
  }
}

inline double center_epoch(Block samples, Block epoch, Index first, const Real* means, Real scale) {
  const Index whole = samples.rows / kLanes;
  Pack norm2[kEpochSlab / kLanes], fourth = 0.0;
  for (Pack& x : norm2) x = 0.0;
  const auto transpose_channels = [&](Index j, auto present) GEOBCI_INLINE {
    Pack mean[kLanes];
    for (int k = 0; k < kLanes; ++k) mean[k] = k < present ? -means[j + k] * scale : 0;
    const Real* from = row(epoch, j) + first;
    for (Index t = 0; t < whole; ++t, from += kLanes) {
      Tile tile;
      Pack squares = norm2[t];
      for (int k = 0; k < kLanes; ++k) {
        tile.set(k,
                 k < present ? madd(load_unaligned(from + k * epoch.stride), scale, mean[k]) : 0.0);
        squares = madd(tile[k], tile[k], squares);
      }
      norm2[t] = squares;
      tile.transpose();
      store_tile(samples, t * kLanes, j, tile);
    }
  };
  Index j = 0;
  for (; j + kLanes <= samples.cols; j += kLanes)
    transpose_channels(j, std::integral_constant<int, kLanes>{});
  if (j < samples.cols) transpose_channels(j, samples.cols - j);
  for (Index t = whole * kLanes; t < samples.rows; ++t) {
    for (Index c = 0; c < samples.cols; ++c) {
      const Real x = row(samples, t)[c] = (row(epoch, c)[first + t] - means[c]) * scale;
      lane(norm2[whole], int(t % kLanes)) += x * x;
    }
  }
  for (const Pack x : norm2) fourth = madd(x, x, fourth);
  return sum(fourth);
}

inline void sum_rows(Real* total, Block samples) {
  for_each_panel<4>(packs(samples.cols), [&](auto width, Index j) {
    Pack sums[width];
    for (int c = 0; c < width; ++c) sums[c] = load(total + j + c * kLanes);
    for (Index i = 0; i < samples.rows; ++i)
      for (int c = 0; c < width; ++c) sums[c] += load(row(samples, i) + j + c * kLanes);
    for (int c = 0; c < width; ++c) store(total + j + c * kLanes, sums[c]);
  });
}

inline void subtract_row(Block out, Block samples, const Real* mean) {
  for (Index i = 0; i < samples.rows; ++i)
    for (Index j = 0; j < samples.cols; j += kLanes)
      store(row(out, i) + j, load(row(samples, i) + j) - load(mean + j));
}

template <bool kCrossOnly>
Real fourth_moment_of(Block samples, const Real* mean, const Real* scale) {
  Pack total = 0.0;
  for (Index i = 0; i < samples.rows; i += kLanes) {
    Pack norm2[kLanes], own = 0.0;
    for (Pack& x : norm2) x = 0.0;
    const Index present = samples.rows - i;
    for (Index j = 0; j < samples.cols; j += kLanes) {
      const Pack centre = load(mean + j), unit = load(scale + j);
      for (int k = 0; k < kLanes; ++k) {
        const Pack scaled = k < present ? (load(row(samples, i + k) + j) - centre) * unit : 0.0;
        const Pack z = select(unit == 0.0, 0.0, scaled);
        norm2[k] = madd(z, z, norm2[k]);
        if constexpr (kCrossOnly) own = madd(z * z, z * z, own);
      }
    }
    const Pack norms = sum_each(norm2);
    total += norms * norms - own;
  }
  return sum(total);
}

inline double fourth_moment(Block samples, const Real* mean, const Real* scale, bool cross_only) {
  return cross_only ? fourth_moment_of<true>(samples, mean, scale)
                    : fourth_moment_of<false>(samples, mean, scale);
}

inline double add_moments(Real* third, Block samples) {
  Real fourth = 0;
  for (Index i = 0; i < samples.rows; ++i) {
    const Real* sample = row(samples, i);
    Pack squares = 0.0;
    for (Index j = 0; j < samples.cols; j += kLanes)
      squares = madd(load(sample + j), load(sample + j), squares);
    const Real norm2 = sum(squares);
    for (Index j = 0; j < samples.cols; j += kLanes)
      store(third + j, madd(norm2, load(sample + j), load(third + j)));
    fourth += norm2 * norm2;
  }
  return fourth;
}

inline void add_levels(Block levels, Block samples, Block notched) {
  for (Index j = 0; j < levels.cols; j += kLanes) {
    Pack level[kLevels];
    for (int k = 0; k < kLevels; ++k) level[k] = load(row(levels, k) + j);
    for (Index i = 0; i < samples.rows; ++i) {
      const Pack x = load(row(samples, i) + j), y = load(row(notched, i) + j);
      const Mask usable = abs(x) < kLargestSample;
      const Pack change = abs(y - level[kLastNotched]), hum = select(usable, x - y, 0.0);
      const Pack step = select(change < kLargestSample, change, 0.0);
      level[kChanges] += select(both(usable, x == level[kLastSample]), 0.0, 1.0);
      level[kUnusable] += select(usable, 0.0, 1.0);
      level[kMovement] += step;
      level[kRoughness] = madd(step, step, level[kRoughness]);
      level[kJump] = max(level[kJump], step);
      level[kHum] = madd(hum, hum, level[kHum]);
      level[kLastSample] = x, level[kLastNotched] = y;
    }
    for (int k = 0; k < kLevels; ++k) store(row(levels, k) + j, level[k]);
  }
}

}  // namespace geobci::simd::GEOBCI_ISA
