// A column of text in Arrow's memory, which polars, pandas and pyarrow hand over without a copy.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "bindings/bindings.hpp"
#include "columns/column.hpp"

namespace vapora::bindings {

struct ArrowTexts {
  /// From an object of Arrow's PyCapsule interface. Nothing if its values are not texts.
  static std::optional<ArrowTexts> of(py::handle column);

  std::vector<std::string_view> texts;  ///< One that is missing has no address.
  Owner owner;
};

}  // namespace vapora::bindings
