#include "chem/reader.hpp"

#include <algorithm>

#include "chem/text.hpp"
#include "chem/valence.hpp"

namespace vapora {

Pool<Reader>& readers() {
  static auto* const pool = new Pool<Reader>;  // Never freed: a thread may outlive the statics.
  return *pool;
}

Verdict Reader::read(std::string_view text, Dialect dialect, std::span<const AtomIndex> numbers) {
  parser_.number_atoms(numbers);
  Verdict verdict = parser_.parse(trim(text), dialect, molecule_);
  if (verdict.kind == Verdict::Kind::declined && dialect == Dialect::normalized) {
    return Verdict::refuse(flag::out_of_scope, "no method covers the bonding in this structure");
  }
  if (!verdict.accepted()) return verdict;

  if (parser_.saw_charge()) {
    verdict = check_neutral(molecule_);
    if (verdict.accepted()) verdict = check_charges_paired(molecule_);
    if (!verdict.accepted()) return verdict;
  }
  was_recalled_ = false;
  if (dialect == Dialect::user) return perceive_chemistry();
  rings_.perceive(molecule_);
  settle_ring_links(molecule_);
  return verdict;
}

void Reader::localize_carbonyl_rings() {
  if (was_recalled_) {
    if (!systems_.has_carbonyl_ring()) return;
    rings_.perceive(molecule_);
  } else if (std::ranges::none_of(molecule_.atoms, is_aromatic_carbonyl)) {
    return;
  }
  kekulizer_.localize_carbonyl_rings(molecule_, rings_);
}

Verdict Reader::perceive_chemistry() {
  assign_plain_hydrogens(molecule_, unusual_);
  Verdict verdict = unify_spellings(molecule_, unusual_);
  if (verdict.accepted()) verdict = assign_other_hydrogens(molecule_, unusual_);
  if (!verdict.accepted()) return verdict;
  was_recalled_ = systems_.recall(molecule_);
  if (was_recalled_) return {};

  rings_.perceive(molecule_);
  const bool is_kekule_form = !parser_.saw_aromatic_atom();
  const bool sure = (is_kekule_form || kekulizer_.kekulize(molecule_)) &&
                    aromaticity_.perceive(molecule_, rings_) &&
                    (is_kekule_form || kekulizer_.had_no_choice(molecule_));
  if (!sure) return Verdict::decline();
  settle_ring_links(molecule_);
  systems_.remember(molecule_);
  return {};
}

}  // namespace vapora
