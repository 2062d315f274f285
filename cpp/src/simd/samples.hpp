// Loops over EEG samples, vectorised across channels.
#pragma once

#include "simd/dense.hpp"

namespace geobci::simd::GEOBCI_ISA {

/// Past this, a sample's square would overflow.
constexpr double kLargestSample = 1e150;

/// Transposed direct form II on the input less its starting level. That equals a start at the
/// steady state, and keeps an amplifier's large offset out of the rounding errors.
inline void filter(Cascade cascade, Block samples) {
  [[maybe_unused]] const FlushSubnormals flush;
  const Block state = cascade.state;
  for (Index i = 0; i < samples.rows; ++i) {
    for (Index j = 0; j < samples.cols; j += kLanes) {
      const Pack input = load(row(samples, i) + j), known = load(row(state, 0) + j);
      const Mask usable = abs(input) < kLargestSample;
      const Pack level = select(known == known, known, select(usable, input, kNaN));
      Pack x = select(usable, input - level, load(row(state, 1) + j));
      store(row(state, 0) + j, level);
      store(row(state, 1) + j, x);
      for (Index s = 0; s < cascade.count; ++s) {
        const double* c = cascade.sections + 5 * s;
        double *first = row(state, 2 + 2 * s) + j, *second = first + state.stride;
        const Pack y = madd(c[0], x, load(first));
        store(first, madd(c[1], x, load(second)) - c[3] * y);
        store(second, c[2] * x - c[4] * y);
        x = y;
      }
      store(row(samples, i) + j, select(usable, madd(cascade.dc_gain, level, x), kNaN));
    }
  }
}

/// Summed about the first value, so that a constant channel's mean is exact.
inline double mean_of(const double* x, Index count) {
  const Pack origin = x[0];
  Pack total[4] = {0.0, 0.0, 0.0, 0.0};
  Index t = 0;
  for (; t + 4 * kLanes <= count; t += 4 * kLanes)
    for (int k = 0; k < 4; ++k) total[k] += load_unaligned(x + t + k * kLanes) - origin;
  double rest = sum((total[0] + total[1]) + (total[2] + total[3]));
  for (; t < count; ++t) rest += x[t] - x[0];
  return x[0] + rest / double(count);
}

inline void center_epoch(Block samples, const double* epoch) {
  const Index times = samples.rows;
  for (Index j = 0; j < samples.cols; j += kLanes) {
    const double* channel[kLanes];
    double mean[kLanes];
    const int present = samples.cols - j < kLanes ? int(samples.cols - j) : kLanes;
    for (int k = 0; k < present; ++k) {
      channel[k] = epoch + (j + k) * times;
      mean[k] = mean_of(channel[k], times);
    }
    Index t = 0;
    for (; t + kLanes <= times; t += kLanes) {
      for (Index line = 0; line < kLanes * kLanes; line += 8)  // the next channels, from memory
        packet::prefetch(epoch + (j + present) * times + t * present + line);
      Tile tile;
      for (int k = 0; k < kLanes; ++k)
        tile.set(k, k < present ? load_unaligned(channel[k] + t) - mean[k] : 0.0);
      tile.transpose();
      store_tile(samples, t, j, tile);
    }
    for (; t < times; ++t)
      for (int k = 0; k < present; ++k) row(samples, t)[j + k] = channel[k][t] - mean[k];
  }
}

inline void sum_rows(double* total, Block samples) {
  for_each_panel<4>(packs(samples.cols), [&](auto width, Index j) {
    Pack sums[width];
    for (int c = 0; c < width; ++c) sums[c] = load(total + j + c * kLanes);
    for (Index i = 0; i < samples.rows; ++i)
      for (int c = 0; c < width; ++c) sums[c] += load(row(samples, i) + j + c * kLanes);
    for (int c = 0; c < width; ++c) store(total + j + c * kLanes, sums[c]);
  });
}

inline void subtract_row(Block out, Block samples, const double* mean) {
  for (Index i = 0; i < samples.rows; ++i)
    for (Index j = 0; j < samples.cols; j += kLanes)
      store(row(out, i) + j, load(row(samples, i) + j) - load(mean + j));
}

template <bool kCrossOnly>
double fourth_moment_of(Block samples, const double* mean, const double* scale) {
  Pack total = 0.0;
  for (Index i = 0; i < samples.rows; i += kLanes) {
    Pack norm2[kLanes], own = 0.0;
    for (Pack& x : norm2) x = 0.0;
    const Index present = samples.rows - i;
    for (Index j = 0; j < samples.cols; j += kLanes) {
      const Pack centre = load(mean + j), unit = load(scale + j);
      for (int k = 0; k < kLanes; ++k) {
        const Pack z = k < present ? (load(row(samples, i + k) + j) - centre) * unit : 0.0;
        norm2[k] = madd(z, z, norm2[k]);
        if constexpr (kCrossOnly) own = madd(z * z, z * z, own);
      }
    }
    Tile tile;
    for (int k = 0; k < kLanes; ++k) tile.set(k, norm2[k]);
    tile.transpose();
    Pack norms = tile[0];
    for (int k = 1; k < kLanes; ++k) norms += tile[k];
    total += norms * norms - own;
  }
  return sum(total);
}

inline double fourth_moment(Block samples, const double* mean, const double* scale,
                            bool cross_only) {
  return cross_only ? fourth_moment_of<true>(samples, mean, scale)
                    : fourth_moment_of<false>(samples, mean, scale);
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
