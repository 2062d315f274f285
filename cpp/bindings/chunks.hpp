// Chunks of samples as they come from Python, taken without a copy.
#pragma once

#include "common.hpp"

namespace geobci::bindings {

using Integers = py::array_t<std::int64_t, py::array::c_style>;

template <class Scalar>
bool is_chunk_of(py::handle chunk) {
  if (!py::array_t<Scalar, py::array::c_style>::check_(chunk)) return false;
  const auto array = py::reinterpret_borrow<py::array>(chunk);
  return array.ndim() == 2 && (array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_);
}

/// Calls body(Chunk<float or double>) without the GIL. The chunk must pass is_chunk_of.
template <class Body>
auto with_chunk(py::handle chunk, Body body) {
  const auto array = py::reinterpret_borrow<py::array>(chunk);
  const Index rows = array.shape(0), cols = array.shape(1);
  const bool single = array.itemsize() == sizeof(float);
  const void* data = array.data();
  const Released released;
  using Floats = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return single ? body(Chunk<float>(
                      Eigen::Map<const Floats>(static_cast<const float*>(data), rows, cols)))
                : body(Chunk<double>(
                      Eigen::Map<const Matrix>(static_cast<const double*>(data), rows, cols)));
}

inline bool is_chunk(py::handle chunk) {
  return is_chunk_of<double>(chunk) || is_chunk_of<float>(chunk);
}
inline Index rows_of(py::handle array) { return py::reinterpret_borrow<py::array>(array).shape(0); }

}  // namespace geobci::bindings
