// The names of what the network sees. A stored network lists them, so no order here is fixed.
#pragma once

#include <string>
#include <vector>

namespace vapora {

/// For each bit of Traits, as "element=C", "hydrogens=2" or "ring_size=other".
std::vector<std::string> trait_names();

/// For each Bond::kind(), as "single" or "aromatic in ring".
std::vector<std::string> bond_kind_names();

}  // namespace vapora
