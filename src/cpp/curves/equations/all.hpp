// The list of equations. Adding one here gives it kernels for every instruction set.
#pragma once

#include <algorithm>
#include <string_view>

#include "curves/equations/abrams.hpp"
#include "curves/equations/correlations.hpp"
#include "curves/equations/moller.hpp"
#include "curves/equations/polynomials.hpp"
#include "curves/equations/srk.hpp"
#include "curves/equations/unifac.hpp"
#include "curves/equations/watson.hpp"

namespace vapora::equations {

template <class... Equations>
struct List {
  static_assert(((std::ranges::count(Equations::parameters, ' ') + 1 == Equations::given) && ...));

  template <class Visit>
  static void for_each(Visit visit) {
    (visit(Equations()), ...);
  }

  /// Calls `visit` with an object of the equation that has this name, if any has.
  template <class Visit>
  static void with(std::string_view name, Visit visit) {
    ((name == Equations::name ? visit(Equations()) : void()), ...);
  }
};

using All = List<Moller, MollerCritical, Antoine, Dalton, Bose, Dippr101, Cox, CoxSeries, Riedel,
                 Wagner36, Wagner25, Abrams, AbramsKinetic, Chebyshev, Interpolation, Watson,
                 SrkMathiasCopeman, SrkTwu, Unifac>;

}  // namespace vapora::equations
