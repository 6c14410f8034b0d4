#include "network/network_model.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "chem/hash.hpp"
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
  explicit Runner(const NetworkModel& model) : model_(&model), run_(VAPORA_DISPATCH(run_network)) {}

  Remarks evaluate(const Perception& subject, std::span<double> row) override {
    const Molecule& molecule = *subject.molecule;
    if (subject.carbons == 0) return {"the network covers organic compounds only", {}};
    message_.clear();
    int unfamiliar = 0;
    int polar = 0;
    for (AtomIndex i = 0; i < molecule.size(); ++i) {
      const Atom& atom = molecule.atoms[i];
      if ((subject.traits[i] & model_->known_elements_) == 0) {
        message_ = "the network was not trained on the element of " + atom.name();
        return {message_, {}};
      }
      if (!std::ranges::binary_search(model_->familiar_, environment_of(molecule, i)) &&
          unfamiliar++ == 0) {
        message_ = "the network has hardly seen the surroundings of " + atom.name();
      }
      if (atom.element == Element::N || atom.element == Element::O) ++polar;
    }

    row[row.size() - 2] = unfamiliar;
    row[row.size() - 1] = polar;

    waiting_.push_back({graph_.size(), molecule.size(), row.data()});
    for (AtomIndex i = 0; i < molecule.size(); ++i) {
      add_to_graph(molecule.atoms[i], subject.traits[i], graph_.emplace_back());
    }
    scratch_.resize(std::max(scratch_.size(), NetworkShape::scratch(molecule.size())));
    if (waiting_.size() == most_waiting) flush();
    return {{}, message_};
  }

  /// One member's weights fit in the processor's cache, but not the whole ensemble's.
  void flush() override {
    for (const Aligned& weights : model_->members_) {
      for (Waiting& molecule : waiting_) {
        run_({model_->shape_, weights.data(), &graph_[molecule.first], molecule.size,
              scratch_.data(), molecule.outputs});
        molecule.outputs += NetworkShape::outputs;
      }
    }
    waiting_.clear();
    graph_.clear();
  }

 private:
  static constexpr std::size_t most_waiting = 64;
  struct Waiting {
    std::size_t first, size;
    double* outputs;
  };

  static void add_to_graph(const Atom& atom, Traits traits, GraphAtom& node) {
    node.traits = traits;
    node.degree = atom.degree;
    for (std::size_t b = 0; b < atom.degree; ++b) {
      node.neighbors[b] = atom.slots[b].to;
      node.bond_kinds[b] = static_cast<std::uint8_t>(atom.slots[b].kind());
    }
  }

  const NetworkModel* model_;
  void (*run_)(const NetworkPass&);
  std::vector<GraphAtom> graph_;
  std::vector<Waiting> waiting_;
  Aligned scratch_;
  std::string message_;
};

NetworkModel::NetworkModel(std::span<const float> weights, std::size_t members, std::size_t layers,
                           std::vector<std::uint32_t> familiar,
                           const std::vector<int>& atomic_numbers)
    : shape_{layers}, familiar_(std::move(familiar)) {
  if (members == 0 || members > 64 || layers > 64 || weights.size() != members * shape_.weights()) {
    throw std::invalid_argument("the network's weights do not fit its shape");
  }
  for (std::size_t m = 0; m < members; ++m) {
    const auto own = weights.subspan(m * shape_.weights(), shape_.weights());
    members_.emplace_back(own.begin(), own.end());
  }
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
