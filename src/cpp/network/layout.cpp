#include "network/layout.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "network/inputs.hpp"

namespace vapora {
namespace {

/// Where a tensor's rows or columns go, among those of the padded one.
struct Axis {
  std::vector<std::size_t> places;
  std::size_t padded;

  static Axis plain(std::size_t size, std::size_t padded) {
    Axis axis{std::vector<std::size_t>(size), padded};
    std::iota(axis.places.begin(), axis.places.end(), 0);
    return axis;
  }

  friend Axis operator+(Axis first, const Axis& second) {
    for (const std::size_t place : second.places) first.places.push_back(first.padded + place);
    first.padded += second.padded;
    return first;
  }
};

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

}  // namespace

std::vector<std::size_t> places_of(const std::vector<std::string>& names,
                                   const std::vector<std::string>& known) {
  std::vector<std::size_t> places;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(known, name);
    if (found == known.end()) {
      throw std::invalid_argument("its network has '" + name + "', which is new; upgrade vapora");
    }
    places.push_back(static_cast<std::size_t>(found - known.begin()));
  }
  return places;
}

NetworkShape padded_shape(const NetworkDescription& description) {
  constexpr std::size_t most_layers = 64;
  constexpr std::size_t widest = 2'048;
  const std::size_t outputs = description.outputs.size();
  if (description.layers > most_layers || description.width == 0 || description.head == 0 ||
      std::max({description.width, description.head, outputs}) > widest) {
    throw std::invalid_argument("a network has at most 64 layers, and a width of 1 to 2048");
  }
  return {description.layers, description.width, round_up(description.width, NetworkShape::chunk),
          round_up(description.head, NetworkShape::chunk),
          round_up(outputs, NetworkShape::output_chunk)};
}

std::vector<float> lay_out(const NetworkModel::Tensors& tensors,
                           const NetworkDescription& description, const NetworkShape& shape) {
  std::vector<float> weights;
  const auto append = [&](const std::string& name, const Axis& rows, const Axis& columns) {
    const auto found = tensors.find(name);
    if (found == tensors.end() ||
        found->second.size() != rows.places.size() * columns.places.size()) {
      throw std::invalid_argument("the network's weights do not fit its shape, at " + name);
    }
    const std::size_t first = weights.size();
    weights.resize(first + rows.padded * columns.padded);
    auto value = found->second.begin();
    for (const std::size_t row : rows.places) {
      for (const std::size_t column : columns.places) {
        weights[first + row * columns.padded + column] = *value++;
      }
    }
  };
  const auto linear = [&](const std::string& name, const Axis& inputs, const Axis& outputs) {
    append(name, inputs, outputs);
    append(name + " bias", Axis::plain(1, 1), outputs);
  };

  const Axis state = Axis::plain(description.width, shape.width);
  const Axis head = Axis::plain(description.head, shape.head);
  const Axis atom{places_of(description.atom, atom_input_names()), AtomInputs::bits};
  const Axis bond{places_of(description.bond, bond_input_names()), NetworkShape::bond_kinds};
  const Axis own{places_of(description.molecule, molecule_input_names()), MoleculeInputs::count};
  append("embedding", atom, state);
  for (std::size_t layer = 0; layer < shape.layers; ++layer) {
    linear("mix " + std::to_string(layer), state, state + state);
    append("bonds " + std::to_string(layer), bond, state);
    linear("update " + std::to_string(layer), state, state);
  }
  linear("readout", state, state);
  linear("hidden", state + state + own, head);
  linear("output", head, Axis::plain(description.outputs.size(), shape.outputs));
  linear("size", state, Axis::plain(1, NetworkShape::output_chunk));
  return weights;
}

}  // namespace vapora
