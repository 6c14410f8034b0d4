#include "chem/reader.hpp"

#include "chem/text.hpp"
#include "chem/valence.hpp"

namespace vapora {

Verdict Reader::read(std::string_view text, Dialect dialect) {
  Verdict verdict = parser_.parse(trim(text), dialect, molecule_);
  if (verdict.kind == Verdict::Kind::declined && dialect == Dialect::normalized) {
    return Verdict::refuse("no method covers the bonding in this structure");
  }
  if (!verdict.accepted()) return verdict;

  if (parser_.saw_charge()) {
    verdict = check_neutral(molecule_);
    if (verdict.accepted()) verdict = check_charges_paired(molecule_);
    if (!verdict.accepted()) return verdict;
  }
  if (dialect == Dialect::user) {
    verdict = perceive_chemistry();
  } else {
    rings_.perceive(molecule_);
  }
  may_have_carbonyl_ring_ = dialect != Dialect::user || aromaticity_.saw_outward_bond();
  if (verdict.accepted()) settle_ring_links(molecule_);
  return verdict;
}

Verdict Reader::perceive_chemistry() {
  assign_plain_hydrogens(molecule_, unusual_);
  Verdict verdict = unify_spellings(molecule_, unusual_);
  if (verdict.accepted()) verdict = assign_other_hydrogens(molecule_, unusual_);
  if (!verdict.accepted()) return verdict;
  rings_.perceive(molecule_);
  const bool is_kekule_form = !parser_.saw_aromatic_atom();
  const bool sure = (is_kekule_form || kekulizer_.kekulize(molecule_)) &&
                    aromaticity_.perceive(molecule_, rings_) &&
                    (is_kekule_form || kekulizer_.had_no_choice(molecule_));
  return sure ? Verdict{} : Verdict::decline();
}

}  // namespace vapora
