// Priority fragmentation: each heavy atom goes to exactly one group, with corrections on top.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "chem/symmetry.hpp"
#include "groups/lone_ring.hpp"
#include "groups/shortlist.hpp"
#include "groups/table.hpp"

namespace vapora {

class Fragmenter {
 public:
  /// One occurrence of a group or a correction.
  struct Fragment {
    RowIndex row;
    std::uint16_t size;
    std::uint32_t begin;  ///< Where its atoms start in members_.
  };

  explicit Fragmenter(const Table& table);

  void prefetch(const Perception& subject) const { shortlists_.prefetch(subject); }

  /// False if the table has groups and they leave an atom over.
  bool fragment(const Perception& subject);

  [[nodiscard]] std::span<const Fragment> fragments() const { return fragments_; }
  [[nodiscard]] std::span<const AtomIndex> atoms_of(const Fragment& fragment) const {
    return {members_.data() + fragment.begin, fragment.size};
  }
  /// Appends the names of the atoms that the last call left over.
  void describe_uncovered(const Molecule& molecule, std::string& text) const;

 private:
  /// A match of several atoms, which may yet lose to another.
  struct Match {
    Fragment fragment;
    std::uint16_t rank;
    bool is_group;
    std::uint32_t overlaps;
    std::uint64_t key;
  };

  /// The one-atom group that an atom falls to unless a better match takes it.
  struct Claim {
    RowIndex row;
    bool taken;
  };

  struct Pending {
    AtomIndex atom;
    Shortlists::Entry entry;
  };

  void collect(const Perception& subject, const Pending& pending);
  void collect_matches(const Rule& rule, const Perception& subject, AtomIndex atom);
  void keep_match(const Rule& rule, std::span<const AtomIndex> image);
  void settle_matches(const Perception& subject);
  void settle_rivals(std::span<Match> rivals, const Perception& subject);
  bool count_overlaps(std::span<Match> rivals, std::size_t atoms);
  [[nodiscard]] std::span<Match> keep_available(std::span<Match> matches) const;
  [[nodiscard]] bool is_available(const Match& match) const;
  void accept(const Match& match);

  const Table* table_;
  Shortlists shortlists_;
  Coloring coloring_;
  std::vector<Fragment> fragments_;
  std::vector<Match> matches_;
  std::vector<Claim> claims_;
  std::vector<Pending> pending_;
  /// The first limits::atoms entries count up from 0, to serve the fragments of one atom.
  std::vector<AtomIndex> members_;
  std::vector<std::uint32_t> demand_;
};

}  // namespace vapora
