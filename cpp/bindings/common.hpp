// Conversions that the bindings share. The Python layer has already checked dtypes and ranks.
#pragma once

#include <pybind11/eigen.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <stdexcept>

#include "geobci/arrays.hpp"
#include "threads.hpp"

namespace geobci::bindings {

using Array = py::array_t<double, py::array::c_style>;
using Singles = py::array_t<float, py::array::c_style>;
using Shape = std::vector<Index>;

void bind_runtime(py::module_& module);
void bind_geometry(py::module_& module);
void bind_signal(py::module_& module);
void bind_settings(py::module_& module);
void bind_classifiers(py::module_& module);
void bind_features(py::module_& module);
void bind_decoder(py::module_& module);
void bind_commands(py::module_& module);
void bind_lasso(py::module_& module);
void bind_exported(py::module_& module);

/// Of contiguous float64 or float32, with no copy.
inline Stack stack_of(const py::array& array, std::string name) {
  const auto rank = array.ndim();
  if (rank < 2 || array.shape(rank - 1) != array.shape(rank - 2))
    throw std::invalid_argument(name + " must hold square matrices.");
  Stack stack(nullptr, 1, array.shape(rank - 1), std::move(name));
  if (Singles::check_(array)) {
    stack.singles = static_cast<const float*>(array.data());
  } else if (Array::check_(array)) {
    stack.data = static_cast<const double*>(array.data());
  } else {
    throw std::invalid_argument(stack.name + " must be a contiguous array of floats.");
  }
  stack.shape.assign(array.shape(), array.shape() + rank - 2);
  for (const Index extent : stack.shape) stack.count *= extent;
  return stack;
}

/// A new array, written by `fill` without the GIL.
template <class Real = double, class Fill>
py::array_t<Real, py::array::c_style> filled(const Shape& shape, Fill fill) {
  py::array_t<Real, py::array::c_style> out(shape);
  Real* data = out.mutable_data();
  {
    const Released released;
    fill(data);
  }
  return out;
}

}  // namespace geobci::bindings
