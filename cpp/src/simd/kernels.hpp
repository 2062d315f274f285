// The inner loops, compiled once for each instruction set and precision, and reached through one
// table.
//
// Only plain data crosses this boundary. An inline function shared with the rest of the library
// could be merged by the linker with its AVX-512 twin and crash an older processor.
#pragma once

#include <cstddef>

namespace geobci::simd {

using Index = std::ptrdiff_t;

template <class Real>
constexpr int kMaxLanesOf = 64 / sizeof(Real);
constexpr int kMaxLanes = kMaxLanesOf<double>;
constexpr int kPoleBlock = 8;
constexpr int kMaxPoles = 128;
constexpr Index kEpochSlab = 64;

/// Row-major, 64-byte aligned, and zero-padded to multiples of kMaxLanesOf in both directions.
template <class Real>
struct BlockOf {
  Real* data;
  Index rows, cols, stride;
};
using Block = BlockOf<double>;

/// f(x) ~ f(1) + sum of weight * (1 / (x + shift) - 1 / (1 + shift)), for x within a factor
/// sqrt(max_condition) of 1.
template <class Real>
struct alignas(64) RuleOf {
  Real shifts[kMaxPoles];
  Real weights[kMaxPoles];
  /// For the logarithm, those of its square; see determinants.hpp. Each serves a shift and its
  /// reciprocal, which stands as far from the other end.
  Real norm_weights[kMaxPoles];
  double max_condition;
  int poles;
};

/// Rules for one function, by rising max_condition.
template <class Real>
struct RulesOf {
  const RuleOf<Real>* rules;
  int count;
  double widest;  // the condition from which to give up, at most the last rule's
};

/// kRoughLogNorm is quicker near the identity, and keeps about 10 digits there, or 3 in single.
/// kHalfLogNorm of a matrix and of its inverse add up to kLogNorm, and neither minds errors in the
/// smallest eigenvalues. It takes the last rule, which must cover both.
enum class Function {
  kCondition,
  kLog,
  kLogNorm,
  kRoughLogNorm,
  kHalfLogNorm,
  kSqrt,
  kInverseSqrt
};

struct Spectrum {
  /// An upper bound. Infinite, and the result meaningless, if not positive definite or too wide.
  double condition;
  /// The squared Frobenius norm of the logarithm, for kLog and the norms.
  double log_norm2;
};

struct Entries {
  double largest, asymmetry;  // both zero if it is exactly symmetric
  bool finite;
};

enum class Shape { kFull, kLower, kUpper };

/// Memory that is needed next. Products fetch it bit by bit as they work, which hides the wait.
struct Lookahead {
  const void *next = nullptr, *end = nullptr;
};

struct Product {
  /// The triangle of c that is wanted, and those of a and b that are not zero.
  Shape c = Shape::kFull, a = Shape::kFull, b = Shape::kFull;
  bool accumulate = false;
  Lookahead* ahead = nullptr;
};

template <class Real>
struct CascadeOf {
  const Real* sections;  // b0 b1 b2 a1 a2, with a0 = 1
  Index count;
  Real dc_gain;
  /// One column a channel. Rows: the starting level (NaN until known), the last good input, then
  /// two delays a section.
  BlockOf<Real> state;
};

/// The rows of the block that `add_levels` keeps, with one column a channel.
enum Level {
  kLastSample,
  kLastNotched,
  kChanges,    // how many samples differ from the one before, or are unusable
  kUnusable,   // how many are NaN, infinite or absurdly large
  kMovement,   // the sum of the notched signal's absolute changes
  kRoughness,  // the sum of their squares
  kJump,       // the largest of them
  kHum,        // the sum of squares of what the notches took out
  kLevels
};

template <class Real>
struct KernelsOf {
  using Block = BlockOf<Real>;

  const char* name;
  int lanes;

  /// c = transpose(a) * b, over the rows of a.
  void (*multiply)(Block c, Block a, Block b, Product how);
  /// Copies one triangle onto the other.
  void (*mirror)(Block a, Shape from);
  /// out = sum of weights[i] * terms[i]. out may be one of the terms.
  void (*combine)(Block out, const Block* terms, const double* weights, int count);
  double (*inner)(Block a, Block b);
  /// The sum over i of matrix(i, i) * |row i of frame|^2.
  double (*weighted_norm2)(Block frame, Block matrix);
  void (*from_doubles)(Block out, BlockOf<double> source);
  void (*to_doubles)(BlockOf<double> out, Block source);
  /// Copies a contiguous square matrix, averaged with its transpose. With no source, it takes
  /// what `out` holds.
  Entries (*load_symmetric)(Block out, const Real* source);

  /// Replaces a by the lower-triangular L with a = transpose(L) * L. The result is not finite
  /// or is singular unless a is positive definite.
  void (*cholesky)(Block a);
  void (*invert_lower)(Block inverse, Block a);

  /// Reals of workspace that the next two need for `count` matrices.
  Index (*workspace)(Index size, int count, bool for_eigenvectors);
  /// In place on up to `lanes` symmetric matrices, of which the lower triangle is read.
  void (*apply)(Function f, RulesOf<Real> rules, const Block* matrices, int count,
                Spectrum* spectra, Real* workspace);
  /// Leaves eigenvectors in the columns, and unsorted eigenvalues in the rows of `values`.
  bool (*diagonalize)(const Block* matrices, int count, Block values, Real* workspace);

  /// Of each row of an epoch, which has a row for each channel and need not be aligned or padded.
  void (*epoch_means)(Real* means, Block epoch);
  /// Turns its columns from `first` on into mean-free rows of `samples`, at most kEpochSlab, and
  /// scales them by a power of two. Returns the sum of |row|^4.
  double (*center_epoch)(Block samples, Block epoch, Index first, const Real* means, Real scale);
  /// One row a sample. `samples` may be `out`, or wider. An unusable input gives NaN and leaves the
  /// state sound.
  void (*filter)(CascadeOf<Real> cascade, Block out, Block samples);
  /// Adds the rows of `samples` to `total`.
  void (*sum_rows)(Real* total, Block samples);
  /// out = samples - mean, row by row.
  void (*subtract_row)(Block out, Block samples, const Real* mean);
  /// With z = (sample - mean) * scale: the sum over samples of |z|^4, less the sum of each entry's
  /// fourth power if `cross_only`. A channel whose scale is zero may hold anything.
  double (*fourth_moment)(Block samples, const Real* mean, const Real* scale, bool cross_only);
  /// Adds |sample|^2 * sample to `third`, and returns the sum of |sample|^4.
  double (*add_moments)(Real* third, Block samples);
  /// Adds samples, and the same without mains, to `levels`.
  void (*add_levels)(Block levels, Block samples, Block notched);
};

/// The best table for this processor, or the one that GEOBCI_SIMD names.
template <class Real = double>
const KernelsOf<Real>& kernels();
/// For a group of matrices, such as the class means: a narrower table if they fill its lanes
/// better.
template <class Real>
const KernelsOf<Real>& kernels_for(int count);

}  // namespace geobci::simd
