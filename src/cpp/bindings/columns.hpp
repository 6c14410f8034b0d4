// How columns, texts and rows cross between Python and the core.
#pragma once

#include <cstring>
#include <string>
#include <vector>

#include "bindings/bindings.hpp"
#include "columns/notes.hpp"
#include "curves/formula.hpp"

namespace vapora::bindings {

using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Indices = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

/// Half of a surrogate pair, which a user's text may hold, goes there and back.
std::string to_utf8(py::handle text);
py::str from_utf8(std::string_view text);

/// A negative row counts from the end. Throws std::out_of_range.
std::vector<std::int64_t> checked_rows(const Indices& rows, std::size_t size);
void require_size(std::size_t found, std::size_t wanted);

/// One number for all rows, or an array with one for each.
class NumberColumn {
 public:
  NumberColumn(py::handle value, std::size_t size);

  [[nodiscard]] bool is_shared() const { return stride_ == 0; }
  double operator[](std::size_t row) const {
    double number = shared_;
    if (!is_shared()) {
      std::memcpy(&number, data_ + static_cast<py::ssize_t>(row) * stride_, sizeof number);
    }
    return number;
  }

 private:
  py::object held_;
  const char* data_ = nullptr;
  py::ssize_t stride_ = 0;
  double shared_ = 0;
};

/// Writes a row with a number of each column, every `stride` doubles.
void interleave(std::span<const NumberColumn> columns, std::size_t size, double* out,
                std::size_t stride);

/// As Python's strings, which are never freed.
std::vector<py::handle> interned(const std::vector<std::string_view>& names);

template <class T>
const std::vector<py::handle>& field_names() {
  static_assert(sizeof(T) == sizeof(double) * (1 + std::ranges::count(T::fields, ' ')));
  static const auto* const names = new auto(interned(words_of(T::fields)));
  return *names;
}

/// From a mapping that has each of its fields.
template <class T>
T record_from(py::handle mapping) {
  std::array<double, field_count<T>> numbers{};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = mapping[field_names<T>()[i]].template cast<double>();
  }
  return std::bit_cast<T>(numbers);
}

/// From a number or an array, or from an object that has one of those for each field.
template <class T>
Column<T> column_from(py::handle value, std::size_t size) {
  std::vector<NumberColumn> fields;
  if constexpr (std::is_same_v<T, double>) {
    fields.emplace_back(value, size);
  } else {
    fields.reserve(field_names<T>().size());
    for (const py::handle name : field_names<T>()) fields.emplace_back(value.attr(name), size);
  }
  constexpr std::size_t width = field_count<T>;
  if (std::ranges::all_of(fields, &NumberColumn::is_shared)) {
    std::array<double, width> shared{};
    interleave(fields, 1, shared.data(), width);
    return Column<T>(size, std::bit_cast<T>(shared));
  }
  auto column = Column<T>::unset(size);
  interleave(fields, size, reinterpret_cast<double*>(column.edit()), width);
  return column;
}

/// A float if the column is shared, and else a read-only view that `base` keeps alive.
py::object field_view(const void* first, std::size_t size, std::size_t stride, py::handle base);

/// The other way: a number or an array, or a dict with one of those for each field.
template <class T>
py::object to_python(const Column<T>& column) {
  const py::capsule base(new Column<T>(column),
                         [](void* own) { delete static_cast<Column<T>*>(own); });
  const auto field = [&](std::size_t i) {
    const auto* first = reinterpret_cast<const double*>(&column[0]) + i;
    return field_view(first, column.size(), column.is_shared() ? 0 : sizeof(T), base);
  };
  if constexpr (std::is_same_v<T, double>) {
    return field(0);
  } else {
    py::dict fields;
    for (std::size_t i = 0; i < field_names<T>().size(); ++i)
      fields[field_names<T>()[i]] = field(i);
    return fields;
  }
}

}  // namespace vapora::bindings
