// The matrix type that the SIMD kernels work on.
#pragma once

#include <algorithm>
#include <new>
#include <vector>

#include "geobci/arrays.hpp"
#include "simd/kernels.hpp"

namespace geobci::detail {

using simd::kernels;

template <class T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheAligned() = default;
  template <class U>
  CacheAligned(const CacheAligned<U>&) {}
  T* allocate(std::size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), kAlignment)); }
  void deallocate(T* p, std::size_t) { ::operator delete(p, kAlignment); }
  bool operator==(const CacheAligned&) const { return true; }
  bool operator!=(const CacheAligned&) const { return false; }
};

template <class Real>
using BufferOf = std::vector<Real, CacheAligned<Real>>;
template <class Real>
using MatrixOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
template <class Real>
constexpr bool kIsSingle = std::is_same_v<Real, float>;

template <class Real = double>
constexpr Index padded(Index n) {
  constexpr Index kLanes = simd::kMaxLanesOf<Real>;
  return (n + kLanes - 1) / kLanes * kLanes;
}

/// In runs of a fixed length, which the compiler vectorises at any level of optimisation.
template <class From, class To>
void convert(const From* from, Index count, To* to) {
  constexpr Index kRun = 8;
  Index i = 0;
  for (To run[kRun]; i + kRun <= count; i += kRun) {
    for (Index j = 0; j < kRun; ++j) run[j] = To(from[i + j]);
    std::copy_n(run, kRun, to + i);
  }
  for (; i < count; ++i) to[i] = To(from[i]);
}

/// Starts as zeros. Assigning one of the same shape does not allocate.
template <class Real>
class PaddedOf {
 public:
  using Block = simd::BlockOf<Real>;
  using View = Eigen::Map<MatrixOf<Real>, Eigen::Unaligned, Eigen::OuterStride<>>;
  using ConstView = Eigen::Map<const MatrixOf<Real>, Eigen::Unaligned, Eigen::OuterStride<>>;

  PaddedOf(Index rows, Index cols)
      : rows_(rows), cols_(cols), stride_(stride_for(cols)), data_(padded<Real>(rows) * stride_) {}
  explicit PaddedOf(Index size) : PaddedOf(size, size) {}
  explicit PaddedOf(const MatrixOf<Real>& matrix) : PaddedOf(matrix.rows(), matrix.cols()) {
    view() = matrix;
  }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  Real* row(Index i) { return data_.data() + i * stride_; }
  const Real* row(Index i) const { return data_.data() + i * stride_; }
  View view() { return {data_.data(), rows_, cols_, Eigen::OuterStride<>(stride_)}; }
  ConstView view() const { return {data_.data(), rows_, cols_, Eigen::OuterStride<>(stride_)}; }

  /// To a square of zeros, in the memory that it has if that is enough.
  void resize(Index size) {
    rows_ = cols_ = size, stride_ = stride_for(size);
    data_.assign(padded<Real>(size) * stride_, 0);
  }
  void set_zero() { std::fill(data_.begin(), data_.end(), Real(0)); }
  template <class Out>
  void copy_to(Out* out) const {
    for (Index i = 0; i < rows_; ++i) convert(row(i), cols_, out + i * cols_);
  }
  /// From one of the same shape in any precision.
  template <class Other>
  void take(const PaddedOf<Other>& other) {
    if constexpr (std::is_same_v<Real, Other>) {
      *this = other;
    } else if constexpr (kIsSingle<Real>) {
      kernels<float>().from_doubles(*this, other);
    } else {
      kernels<float>().to_doubles(*this, other);
    }
  }

  /// Blocks do not track constness: kernels write only to the argument they document.
  Block band(Index first, Index count) const {
    return {const_cast<Real*>(row(first)), count, cols_, stride_};
  }
  operator Block() const { return band(0, rows_); }

 private:
  /// A stride that is a large power of two would put a column in a few cache sets.
  static Index stride_for(Index cols) {
    const Index whole = padded<Real>(cols);
    return whole + (whole * sizeof(Real) % 512 == 0 ? simd::kMaxLanesOf<Real> : 0);
  }

  Index rows_, cols_, stride_;
  BufferOf<Real> data_;
};

using Padded = PaddedOf<double>;

/// One covariance matrix for each frequency band.
using Bands = std::vector<const Padded*>;

}  // namespace geobci::detail
