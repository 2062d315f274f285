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

using Buffer = std::vector<double, CacheAligned<double>>;

constexpr Index padded(Index n) {
  return (n + simd::kMaxLanes - 1) / simd::kMaxLanes * simd::kMaxLanes;
}

/// Starts as zeros. Assigning one of the same shape does not allocate.
class Padded {
 public:
  using View = Eigen::Map<Matrix, Eigen::Unaligned, Eigen::OuterStride<>>;
  using ConstView = Eigen::Map<const Matrix, Eigen::Unaligned, Eigen::OuterStride<>>;

  Padded(Index rows, Index cols)
      : rows_(rows), cols_(cols), stride_(stride_for(cols)), data_(padded(rows) * stride_) {}
  explicit Padded(Index size) : Padded(size, size) {}
  explicit Padded(const Matrix& matrix) : Padded(matrix.rows(), matrix.cols()) { view() = matrix; }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  double* row(Index i) { return data_.data() + i * stride_; }
  const double* row(Index i) const { return data_.data() + i * stride_; }
  View view() { return {data_.data(), rows_, cols_, Eigen::OuterStride<>(stride_)}; }
  ConstView view() const { return {data_.data(), rows_, cols_, Eigen::OuterStride<>(stride_)}; }

  /// To a square of zeros, in the memory that it has if that is enough.
  void resize(Index size) {
    rows_ = cols_ = size, stride_ = stride_for(size);
    data_.assign(padded(size) * stride_, 0.0);
  }
  void set_zero() { std::fill(data_.begin(), data_.end(), 0.0); }
  void copy_to(double* out) const { Eigen::Map<Matrix>(out, rows_, cols_) = view(); }

  /// Blocks do not track constness: kernels write only to the argument they document.
  simd::Block band(Index first, Index count) const {
    return {const_cast<double*>(row(first)), count, cols_, stride_};
  }
  operator simd::Block() const { return band(0, rows_); }

 private:
  /// A stride that is a large power of two would put a column in a few cache sets.
  static Index stride_for(Index cols) {
    return padded(cols) + (padded(cols) % 64 == 0 ? simd::kMaxLanes : 0);
  }

  Index rows_, cols_, stride_;
  Buffer data_;
};

/// One covariance matrix for each frequency band.
using Bands = std::vector<const Padded*>;

}  // namespace geobci::detail
