// The compiler for the subset of SMARTS that the tables use.
//
// Atoms:  * a A, element symbols, #n, Hn, Dn, Xn, R, R0, rn, xn, + - +0, $(...), with ! & , ;
// Bonds:  - = # : ~ @, with ! & , ;
// Maps:   if some atoms have a map number, as in [CH3:1][O,N], a match takes only those.
#pragma once

#include <string_view>

#include "groups/pattern.hpp"

namespace vapora {

/// Throws std::invalid_argument, naming the place, on anything outside the subset.
Pattern compile_smarts(std::string_view text);

}  // namespace vapora
