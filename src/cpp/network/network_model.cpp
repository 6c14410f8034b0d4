#include "network/network_model.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "chem/hash.hpp"
#include "network/neighborhoods.hpp"
#include "simd/dispatch.hpp"

namespace vapora {

std::uint32_t environment_of(const Molecule& molecule, AtomIndex atom) {
  const auto code = [](const Atom& a, unsigned rest) {
    return scramble(static_cast<unsigned>(data(a.element).number) << 8U | rest << 1U |
                    (a.aromatic ? 1U : 0U));
  };
  const Atom& center = molecule.atoms[atom];
  std::uint64_t sum = scramble(code(center, center.hydrogens));
  for (const Bond& bond : center.bonds())
    sum += code(molecule.atoms[bond.to], static_cast<unsigned>(bond.order));
  return static_cast<std::uint32_t>(sum >> 32U);
}

class NetworkModel::Runner : public Evaluator {
 public:
  explicit Runner(const NetworkModel& model)
      : model_(&model), run_(VAPORA_DISPATCH(run_network)), waiting_(model.shape_.layers) {}

  Remarks evaluate(const Perception& subject, std::span<double> row) override {
    const Molecule& molecule = *subject.molecule;
    if (subject.carbons == 0) return {"the network covers organic compounds only", {}};
    message_.clear();
    int polar = 0;
    for (AtomIndex i = 0; i < molecule.size(); ++i) {
      const Atom& atom = molecule.atoms[i];
      if ((subject.traits[i] & model_->known_elements_) == 0) {
        message_ = "the network was not trained on the element of " + atom.name();
        return {message_, {}};
      }
      if (message_.empty() && !is_familiar(subject, i)) {
        message_ = "the network has hardly seen the surroundings of " + atom.name();
      }
      if (atom.element == Element::N || atom.element == Element::O) ++polar;
    }

    row[model_->polar_column()] = polar;

    waiting_.add(subject);
    outputs_.push_back(row.data());
    if (waiting_.atoms() >= batch_atoms) flush();
    return {{}, message_};
  }

  void flush() override {
    if (outputs_.empty()) return;
    const NetworkInput input = waiting_.classify();
    scratch_.resize(std::max(scratch_.size(), NetworkShape::scratch(input.most_classes)));
    for (const Aligned& weights : model_->members_) {
      run_({model_->shape_, input, weights.data(), scratch_.data(), outputs_.data()});
      for (double*& row : outputs_) row += model_->output_column(1, 0);
    }
    waiting_.clear();
    outputs_.clear();
  }

 private:
  /// The environment that the reader has hashed tells all that the stored one does, and more.
  bool is_familiar(const Perception& subject, AtomIndex atom) {
    std::uint64_t& seen =
        recently_familiar_[subject.environments[atom] % recently_familiar_.size()];
    if (seen == subject.environments[atom]) return true;
    if (!std::ranges::binary_search(model_->familiar_, environment_of(*subject.molecule, atom)))
      return false;
    seen = subject.environments[atom];
    return true;
  }

  /// A larger batch has more atoms alike, but takes a kilobyte for each that is not.
  static constexpr std::size_t batch_atoms = 1U << 17U;

  const NetworkModel* model_;
  void (*run_)(const NetworkPass&);
  Neighborhoods waiting_;
  std::vector<double*> outputs_;
  Aligned scratch_;
  std::string message_;
  std::array<std::uint64_t, 8'192> recently_familiar_{};
};

/// In the order in which the kernel reads them.
NetworkModel::Aligned NetworkModel::lay_out(const Tensors& tensors) const {
  constexpr std::size_t width = NetworkShape::width;
  Aligned weights;
  const auto append = [&](const std::string& name, std::size_t size) {
    const auto found = tensors.find(name);
    if (found == tensors.end() || found->second.size() != size) {
      throw std::invalid_argument("the network's weights do not fit its shape, at " + name);
    }
    weights.insert(weights.end(), found->second.begin(), found->second.end());
  };
  const auto linear = [&](const std::string& name, std::size_t inputs, std::size_t outputs) {
    append(name, inputs * outputs);
    append(name + " bias", outputs);
  };
  append("embedding", NetworkShape::traits * width);
  for (std::size_t layer = 0; layer < shape_.layers; ++layer) {
    linear("mix " + std::to_string(layer), width, 2 * width);
    append("bonds " + std::to_string(layer), NetworkShape::bond_kinds * width);
    linear("update " + std::to_string(layer), width, width);
  }
  linear("readout", width, width);
  linear("hidden", NetworkShape::pooled_width, 2 * width);
  linear("output", 2 * width, shape_.outputs);
  linear("size", width, 1);
  weights.resize(weights.size() + NetworkShape::most_outputs);
  return weights;
}

NetworkModel::NetworkModel(std::span<const Tensors> members, NetworkShape shape,
                           std::vector<std::uint32_t> familiar,
                           const std::vector<int>& atomic_numbers)
    : shape_(shape), familiar_(std::move(familiar)) {
  if (members.empty() || members.size() > 64 || shape.layers > 64 ||
      shape.outputs > NetworkShape::most_outputs) {
    throw std::invalid_argument("the network's weights do not fit its shape");
  }
  for (const Tensors& tensors : members) members_.push_back(lay_out(tensors));
  std::ranges::sort(familiar_);
  for (const int number : atomic_numbers) {
    const Element element = element_with_number(number);
    if (element != Element::other)
      known_elements_ |= fields::element.bit(static_cast<int>(element));
  }
}

std::unique_ptr<Evaluator> NetworkModel::make_evaluator() const {
  return std::make_unique<Runner>(*this);
}

}  // namespace vapora
