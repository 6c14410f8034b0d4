#include "bank/catalog.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "chem/reader.hpp"

namespace vapora {
namespace {

std::uint64_t key_of(const Perception& subject) {
  std::uint64_t sum = 0;
  for (const std::uint64_t environment : subject.environments) sum += scramble(environment);
  return sum;
}

/// A byte counts each common element, as far as it can; the others share one.
constexpr std::uint64_t weight_of(Element element) {
  constexpr std::array common{Element::C, Element::N,  Element::O, Element::F,
                              Element::S, Element::Cl, Element::Br};
  const auto place = std::ranges::find(common, element) - common.begin();
  return element == Element::H ? 0 : std::uint64_t{1} << static_cast<unsigned>(8 * place);
}

std::uint64_t composition_of(const Perception& subject) {
  std::uint64_t sum = 0;
  for (std::size_t e = 0; e < elements.size(); ++e) {
    sum += static_cast<std::uint64_t>(subject.formula[e]) * weight_of(static_cast<Element>(e));
  }
  return scramble(sum);
}

/// Calls `visit` with the symbol of each atom of a SMILES.
template <class Visit>
void for_each_symbol(std::string_view text, Visit visit) {
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  bool in_brackets = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '[' || text[i] == ']') in_brackets = text[i] == '[';
    const std::array letters{static_cast<char>(is_lower(text[i]) ? text[i] - 'a' + 'A' : text[i]),
                             i + 1 < text.size() ? text[i + 1] : ' '};
    if (letters[0] < 'A' || letters[0] > 'Z') continue;
    const bool is_pair =
        in_brackets ? is_lower(letters[1]) : letters[1] == 'l' || letters[1] == 'r';
    visit(std::string_view(letters.data(), is_pair ? 2U : 1U));
    i += is_pair ? 1 : 0;
  }
}

std::uint64_t composition_of(std::string_view text) {
  std::uint64_t sum = 0;
  for_each_symbol(text, [&sum](auto symbol) { sum += weight_of(element_with_symbol(symbol)); });
  return scramble(sum);
}

/// Of the heavy atoms, whatever their elements.
std::uint64_t formula_of(std::string_view text) {
  std::uint64_t sum = 0;
  for_each_symbol(text, [&sum](std::string_view symbol) {
    sum += symbol == "H" ? 0 : std::hash<std::string_view>{}(symbol);
  });
  return sum;
}

/// Each atom's element, traits and environment, sorted.
std::vector<std::uint64_t> features(const Molecule& molecule, std::span<const std::uint64_t> traits,
                                    std::span<const std::uint64_t> environments) {
  std::vector<std::uint64_t> all(traits.begin(), traits.end());
  all.insert(all.end(), environments.begin(), environments.end());
  for (const Atom& atom : molecule.atoms) all.push_back(static_cast<std::uint64_t>(atom.element));
  std::ranges::sort(all);
  return all;
}

}  // namespace

class Catalog::Finder : public Evaluator {
 public:
  explicit Finder(const Catalog& catalog) : catalog_(&catalog) {}

  Remarks evaluate(const Perception& subject, std::span<double> row) override {
    row[entry_column] = -1;
    row[flags_column] = 0;
    const Slot& slot = slot_of(composition_of(subject));
    if (slot.numbers.empty()) return {};
    const Shelf& shelf = catalog_->shelf_of(slot);
    const std::uint64_t key = key_of(subject);
    candidates_.clear();
    for (std::size_t i = 0; i < shelf.keys.size(); ++i) {
      if (shelf.keys[i] == key) candidates_.push_back(&shelf.entries[i]);
    }
    if (candidates_.empty()) return {};
    choose(subject, row);
    const double entry = row[entry_column];
    return {
        {},
        {},
        row[flags_column] == 0 && entry >= 0 && entry < static_cast<double>(catalog_->answers_)};
  }

  void note_refusal(std::string_view text, Flags cause, std::span<double> row) override {
    if ((cause & (flag::salt | flag::mixture)) != 0) return;
    const Slot& slot = slot_of(composition_of(text));
    if (slot.numbers.empty()) return;
    if (std::ranges::count(catalog_->shelf_of(slot).refused, std::pair(cause, formula_of(text))) ==
        0) {
      return;
    }
    row[entry_column] = -1;
    row[flags_column] = static_cast<int>(Match::undecided);
  }

 private:
  [[nodiscard]] const Slot& slot_of(std::uint64_t composition) const {
    return catalog_->slots_[composition & (catalog_->slots_.size() - 1)];
  }

  /// The entry that says the most of those whose every mark the molecule has too.
  void choose(const Perception& subject, std::span<double> row) {
    const Stereo stereo = Stereo::read(subject.text, *subject.molecule);
    const Labelled own{subject.molecule, subject.traits, subject.environments, &stereo};
    const Entry* best = nullptr;
    bool may_be_listed = false;
    for (const Entry* entry : candidates_) {
      const Labelled theirs{&entry->molecule, entry->traits, entry->environments, &entry->stereo};
      const auto marks = static_cast<int>(entry->stereo.marks());
      const bool is_found = search_.find(own, theirs, [&](std::span<const AtomIndex> image) {
        const int shared = stereo.shared_with(entry->stereo, image);
        may_be_listed |= marks > 0 && shared >= 0;
        return shared == marks || (stereo.marks() == 0 && marks > 0);
      });
      if (!is_found || stereo.marks() < entry->stereo.marks()) continue;
      if (best == nullptr || entry->stereo.marks() > best->stereo.marks()) best = entry;
    }
    if (best == nullptr) return;

    const bool is_more_specific = stereo.picks_an_isomer() && best->stereo.marks() == 0;
    const auto flag = [](bool holds, Match match) { return holds ? static_cast<int>(match) : 0; };
    row[entry_column] = static_cast<double>(best->number);
    const bool is_isotopologue = stereo.has_isotopes || best->stereo.has_isotopes;
    const auto has_isotopes = [](const Entry* entry) { return entry->stereo.has_isotopes; };
    row[flags_column] =
        flag(is_isotopologue, Match::isotopologue) +
        flag(is_isotopologue && std::ranges::any_of(candidates_, has_isotopes), Match::undecided) +
        flag(is_more_specific, Match::more_specific) +
        flag(is_more_specific && !may_be_listed, Match::other_isomer);
  }

  const Catalog* catalog_;
  std::vector<const Entry*> candidates_;
  Isomorphisms search_;
};

Catalog::Catalog(std::vector<std::string> structures, std::size_t answers)
    : structures_(std::move(structures)),
      answers_(answers),
      slots_(std::bit_ceil(structures_.size() + 1)) {
  for (std::uint32_t number = 0; number < structures_.size(); ++number) {
    slots_[composition_of(structures_[number]) & (slots_.size() - 1)].numbers.push_back(number);
  }
}

Catalog::~Catalog() {
  for (const Slot& slot : slots_) delete slot.shelf.load();
}

/// It takes no lock, whose owner a fork could lose. Two threads may both read a shelf.
const Catalog::Shelf& Catalog::shelf_of(const Slot& slot) const {
  const Shelf* ready = slot.shelf.load(std::memory_order_acquire);
  if (ready != nullptr) return *ready;

  auto shelf = std::make_unique<Shelf>();
  Reader reader;
  Perception subject;
  for (const std::uint32_t number : slot.numbers) {
    const std::string& text = structures_[number];
    const bool is_normalized = text.find(":1]") != std::string::npos;
    const Verdict verdict = reader.read(text, is_normalized ? Dialect::normalized : Dialect::user);
    if (!verdict.accepted()) {
      shelf->refused.emplace_back(verdict.flags, formula_of(text));
      continue;
    }
    reader.localize_carbonyl_rings();
    const Molecule& molecule = reader.molecule();
    subject.perceive(molecule);
    shelf->keys.push_back(key_of(subject));
    shelf->entries.push_back(
        {number, molecule, subject.traits, subject.environments, Stereo::read(text, molecule)});
  }
  return slot.shelf.compare_exchange_strong(ready, shelf.get()) ? *shelf.release() : *ready;
}

void Catalog::similarities(const Molecule& molecule, std::span<double> out) const {
  Perception subject;
  subject.perceive(molecule);
  const auto own = features(molecule, subject.traits, subject.environments);
  std::ranges::fill(out, 0.0);
  std::vector<std::uint64_t> both;
  for (const Slot& slot : slots_) {
    if (slot.numbers.empty()) continue;
    for (const Entry& entry : shelf_of(slot).entries) {
      const auto theirs = features(entry.molecule, entry.traits, entry.environments);
      both.clear();
      std::ranges::set_intersection(own, theirs, std::back_inserter(both));
      out[entry.number] = static_cast<double>(both.size()) /
                          static_cast<double>(own.size() + theirs.size() - both.size());
    }
  }
}

std::unique_ptr<Evaluator> Catalog::make_evaluator() const {
  return std::make_unique<Finder>(*this);
}

}  // namespace vapora
