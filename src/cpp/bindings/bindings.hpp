// What the binding files share. Each binds one topic into the private module `_core`.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <optional>
#include <span>

#include "bindings/gil.hpp"

namespace vapora::bindings {

namespace py = pybind11;
using namespace py::literals;

void bind_columns(py::module_& module);
void bind_arrow(py::module_& module);
void bind_csv(py::module_& module);
void bind_table(py::module_& module);
void bind_structures(py::module_& module);
void bind_groups(py::module_& module);
void bind_curves(py::module_& module);
void bind_fit(py::module_& module);
void bind_files(py::module_& module);
void bind_bank(py::module_& module);
void bind_network(py::module_& module);

template <class T>
using Array = py::array_t<T, py::array::c_style>;

template <class T, int Style>
std::span<const T> view(const py::array_t<T, Style>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

template <class T, int Style>
std::span<const T> view(const std::optional<py::array_t<T, Style>>& array) {
  return array ? view(*array) : std::span<const T>();
}

template <class T, class... Sizes>
Array<T> empty_array(Sizes... shape) {
  return Array<T>(std::vector{static_cast<py::ssize_t>(shape)...});
}

}  // namespace vapora::bindings
