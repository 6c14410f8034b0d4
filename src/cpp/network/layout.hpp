// From a stored network's tensors to the weights as the kernel reads them.
#pragma once

#include <string>
#include <vector>

#include "network/network_model.hpp"

namespace vapora {

/// Of each name among the known ones. Throws std::invalid_argument for one that is new.
std::vector<std::size_t> places_of(const std::vector<std::string>& names,
                                   const std::vector<std::string>& known);

NetworkShape padded_shape(const NetworkDescription& description);

/// Padding, and an input that the network does not use, get weights of zero.
std::vector<float> lay_out(const NetworkModel::Tensors& tensors,
                           const NetworkDescription& description, const NetworkShape& shape);

}  // namespace vapora
