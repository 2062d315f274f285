#include "geobci/arrays.hpp"

#include "linalg/errors.hpp"

namespace geobci {

Stack::Stack(const Matrix& matrix, std::string argument)
    : data(matrix.data()), count(1), size(matrix.rows()), name(std::move(argument)) {
  if (matrix.rows() != matrix.cols())
    detail::refuse(name, " must be square, but is ", matrix.rows(), " by ", matrix.cols(), ".");
}

std::string Stack::label(Index i) const {
  if (shape.empty()) return name;
  if (count == 1) i = 0;
  std::string indices;
  for (auto extent = shape.rbegin(); extent != shape.rend(); i /= *extent++)
    indices = std::to_string(i % *extent) + (indices.empty() ? "" : ", ") + indices;
  return name + "[" + indices + "]";
}

}  // namespace geobci
