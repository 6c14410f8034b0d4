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
      run_({input, weights.data(), scratch_.data(), outputs_.data()});
      for (double*& row : outputs_) row += NetworkShape::outputs;
    }
    waiting_.clear();
    outputs_.clear();
  }

 private:
  /// A larger batch has more atoms alike, but takes a kilobyte for each that is not.
  static constexpr std::size_t batch_atoms = 4096;

  const NetworkModel* model_;
  void (*run_)(const NetworkPass&);
  Neighborhoods waiting_;
  std::vector<double*> outputs_;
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
