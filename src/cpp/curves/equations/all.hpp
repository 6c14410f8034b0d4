// The list of equations. Adding one here gives it kernels for every instruction set.
#pragma once

#include <string_view>

#include "curves/equations/moller.hpp"

namespace vapora::equations {

template <class... Equations>
struct List {
  /// Calls `visit` with an object of the equation that has this name, if any has.
  template <class Visit>
  static void with(std::string_view name, Visit visit) {
    ((name == Equations::name ? visit(Equations{}) : void()), ...);
  }
};

using All = List<Moller>;

}  // namespace vapora::equations
