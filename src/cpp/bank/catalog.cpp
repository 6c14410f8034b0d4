#include "bank/catalog.hpp"

#include <algorithm>
#include <numeric>

namespace vapora {
namespace {

std::uint64_t key_of(const Perception& subject) {
  std::uint64_t sum = 0;
  for (const std::uint64_t environment : subject.environments) sum += scramble(environment);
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
    const std::uint64_t key = key_of(subject);
    candidates_.clear();
    for (std::size_t next = catalog_->buckets_[key & (catalog_->buckets_.size() - 1)]; next != 0;) {
      const Entry& entry = catalog_->entries_[next - 1];
      if (entry.key == key) candidates_.push_back(&entry);
      next = entry.next;
    }
    if (!candidates_.empty()) choose(subject, row);
    return {};
  }

 private:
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
    row[flags_column] = flag(stereo.has_isotopes, Match::isotopologue) +
                        flag(is_more_specific, Match::more_specific) +
                        flag(is_more_specific && !may_be_listed, Match::other_isomer);
  }

  const Catalog* catalog_;
  std::vector<const Entry*> candidates_;
  Isomorphisms search_;
};

Verdict Catalog::add(std::size_t number, std::string_view text, Dialect dialect) {
  Verdict verdict = reader_.read(text, dialect);
  if (!verdict.accepted()) return verdict;
  reader_.localize_carbonyl_rings();
  const Molecule& molecule = reader_.molecule();
  perception_.perceive(molecule);
  entries_.push_back({number, key_of(perception_), 0, molecule, perception_.traits,
                      perception_.environments, Stereo::read(text, molecule)});

  // Most molecules then meet an empty bucket, and touch no entry.
  const bool is_crowded = 4 * entries_.size() > buckets_.size();
  if (is_crowded) buckets_.assign(2 * buckets_.size(), 0);
  for (std::size_t i = is_crowded ? 0 : entries_.size() - 1; i < entries_.size(); ++i) link(i);
  return verdict;
}

void Catalog::link(std::size_t place) {
  std::uint32_t& first = buckets_[entries_[place].key & (buckets_.size() - 1)];
  entries_[place].next = first;
  first = static_cast<std::uint32_t>(place + 1);
}

void Catalog::similarities(const Molecule& molecule, std::span<double> out) const {
  Perception subject;
  subject.perceive(molecule);
  const auto own = features(molecule, subject.traits, subject.environments);
  std::ranges::fill(out, 0.0);
  std::vector<std::uint64_t> both;
  for (const Entry& entry : entries_) {
    if (entry.number >= out.size()) continue;
    const auto theirs = features(entry.molecule, entry.traits, entry.environments);
    both.clear();
    std::ranges::set_intersection(own, theirs, std::back_inserter(both));
    out[entry.number] = static_cast<double>(both.size()) /
                        static_cast<double>(own.size() + theirs.size() - both.size());
  }
}

std::unique_ptr<Evaluator> Catalog::make_evaluator() const {
  return std::make_unique<Finder>(*this);
}

}  // namespace vapora
