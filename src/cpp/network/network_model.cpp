#include "network/network_model.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "chem/hash.hpp"
#include "network/layout.hpp"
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
      : model_(&model),
        run_(VAPORA_DISPATCH(run_network)),
        waiting_(model.shape_.layers, model.seen_) {}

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
    const NetworkShape& shape = model_->shape_;
    const std::size_t named = model_->own_.outputs.size();
    scratch_.resize(std::max(scratch_.size(), shape.scratch(input.most_classes)));
    results_.resize(outputs_.size() * (shape.outputs + NetworkShape::output_chunk));
    float* sizes = results_.data() + outputs_.size() * shape.outputs;
    for (const Aligned& weights : model_->members_) {
      run_({shape, input, weights.data(), scratch_.data(), results_.data(), sizes});
      for (std::size_t m = 0; m < outputs_.size(); ++m) {
        outputs_[m] = std::copy_n(&results_[m * shape.outputs], named, outputs_[m]);
        *outputs_[m]++ = sizes[m * NetworkShape::output_chunk];
      }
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
    if (!std::ranges::binary_search(model_->own_.familiar, environment_of(*subject.molecule, atom)))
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
  Aligned scratch_, results_;
  std::string message_;
  std::array<std::uint64_t, 8'192> recently_familiar_{};
};

NetworkModel::NetworkModel(std::span<const Tensors> members, NetworkDescription description)
    : own_(std::move(description)), shape_(padded_shape(own_)) {
  if (members.empty() || members.size() > 64) {
    throw std::invalid_argument("a network has from 1 to 64 members");
  }
  for (const Tensors& tensors : members) {
    const std::vector<float> weights = lay_out(tensors, own_, shape_);
    members_.emplace_back(weights.begin(), weights.end());
  }
  for (const std::size_t bit : places_of(own_.atom, atom_input_names())) {
    (bit < 64 ? seen_.traits : seen_.setting) |= std::uint64_t{1} << (bit % 64);
  }
  std::ranges::sort(own_.familiar);
  for (const int number : own_.atomic_numbers) {
    const Element element = element_with_number(number);
    if (element != Element::other)
      known_elements_ |= fields::element.bit(static_cast<int>(element));
  }
}

std::optional<std::size_t> NetworkModel::column_of(std::string_view output) const {
  const auto found = std::ranges::find(own_.outputs, output);
  if (found == own_.outputs.end() && output != "size") return std::nullopt;
  return found - own_.outputs.begin();
}

std::unique_ptr<Evaluator> NetworkModel::make_evaluator() const {
  return std::make_unique<Runner>(*this);
}

}  // namespace vapora
