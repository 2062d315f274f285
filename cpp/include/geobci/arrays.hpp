// The array types of the public interface. All are row-major, like NumPy's.
// Bad input throws std::invalid_argument, with the item, the cause and the remedy.
#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

namespace geobci {

using Index = Eigen::Index;
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Single precision is about twice as fast. docs/numerics.md has its errors.
enum class Precision { kDouble, kSingle };

/// A view of `count` contiguous square matrices. It does not own them.
struct Stack {
  Stack(const double* first, Index matrices, Index channels, std::string argument = "matrices")
      : data(first), count(matrices), size(channels), name(std::move(argument)), shape{matrices} {}
  /// One matrix, which broadcasts against a stack.
  Stack(const Matrix& matrix, std::string argument = "the matrix");

  /// Of floats, which every kernel takes as they are. It has no `data`.
  static Stack of_singles(const float* first, Index matrices, Index channels,
                          std::string argument = "matrices") {
    Stack stack(nullptr, matrices, channels, std::move(argument));
    stack.singles = first;
    return stack;
  }

  const double* operator[](Index i) const { return data + (count == 1 ? 0 : i * size * size); }
  /// "C[3]", for error messages.
  std::string label(Index i) const;

  const double* data;
  Index count, size;
  std::string name;
  std::vector<Index> shape;  // how labels spell an index; empty for a lone matrix
  const float* singles = nullptr;
};

/// A view of continuous data: one row a sample, one column a channel.
template <class Scalar>
using Chunk =
    Eigen::Ref<const Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

}  // namespace geobci
