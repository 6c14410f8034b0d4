#include <algorithm>
#include <cmath>
#include <optional>

#include "chem/sketch.hpp"

namespace vapora {
namespace {

using Mark = Sketch::Mark;
using Vector = Sketch::Position;

Vector operator-(const Vector& a, const Vector& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Vector cross(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Vector unit(const Vector& v) {
  const double length = std::max(std::sqrt(dot(v, v)), 1e-9);
  return {v[0] / length, v[1] / length, v[2] / length};
}

/// Zero if it is too small to be sure of.
int clear_sign(double x) { return std::abs(x) < 0.15 ? 0 : static_cast<int>(std::copysign(1, x)); }

class Perceiver {
 public:
  explicit Perceiver(Sketch& sketch) : sketch_(sketch), distance_(sketch.atoms.size(), -1) {
    for (const Sketch::Atom& atom : sketch.atoms) {
      is_spatial_ |= std::abs(atom.position[2]) > 1e-3;
      has_positions_ |= atom.position != Vector{};
    }
  }

  bool run() {
    for (int i = 0; i < std::ssize(sketch_.atoms); ++i) {
      if (!(is_spatial_ ? center_in_space(i) : center_by_wedges(i))) return false;
    }
    std::vector<const Sketch::Bond*> open;
    for (const Sketch::Bond& bond : sketch_.bonds) {
      if (!has_positions_ || !may_be_cis_or_trans(bond)) continue;
      const int ring = ring_size(bond);
      if (ring != 0 && ring < 8) continue;
      if (is_left_open(bond)) {
        open.push_back(&bond);
      } else if (!set_slopes(bond)) {
        return false;
      }
    }
    // In a SMILES, the slopes of its neighbours would settle such a bond too.
    return std::ranges::none_of(open, [this](const Sketch::Bond* bond) {
      return has_slope(bond->first) && has_slope(bond->second);
    });
  }

 private:
  [[nodiscard]] Vector toward(int from, int bond) const {
    return unit(sketch_.atom(sketch_.bond(bond).other(from)).position -
                sketch_.atom(from).position);
  }

  [[nodiscard]] bool is_tetrahedral_carbon(const Sketch::Atom& atom) const {
    return atom.symbol == "C" && atom.charge == 0 && atom.stated_valence < 0 &&
           sketch_.drawn_valence(atom) == atom.degree;
  }

  /// Whether two of its ends are the same, as in CH2, CF2 or C(CH3)2.
  [[nodiscard]] bool has_twins(int center, int undrawn_hydrogens) const {
    std::array<std::pair<std::string_view, int>, limits::bonds_per_atom + 1> ends{};
    std::size_t count = 0;
    if (undrawn_hydrogens > 1) return true;
    if (undrawn_hydrogens == 1) ends[count++] = {"H", 1};
    for (const int b : sketch_.atom(center).bonds()) {
      const int end = sketch_.bond(b).other(center);
      const Sketch::Atom& atom = sketch_.atom(end);
      const auto goes_on = [&](int next) {
        return next != b && !sketch_.is_plain_hydrogen(sketch_.bond(next).other(end));
      };
      if (std::ranges::any_of(atom.bonds(), goes_on) || atom.isotope != 0 || atom.charge != 0)
        continue;
      const std::pair key(atom.symbol, sketch_.bond(b).order);
      if (std::count(ends.data(), ends.data() + count, key) != 0) return true;
      ends[count++] = key;
    }
    return false;
  }

  static int turn_of(std::array<Vector, 4> arms, int degree) {
    if (degree == 3) return -clear_sign(dot(arms[0], cross(arms[1], arms[2])));
    return -clear_sign(dot(arms[0] - arms[3], cross(arms[1] - arms[3], arms[2] - arms[3])));
  }

  [[nodiscard]] std::array<Vector, 4> arms_of(int center) const {
    std::array<Vector, 4> arms{};
    std::ranges::transform(sketch_.atom(center).bonds(), arms.begin(),
                           [&](int b) { return toward(center, b); });
    return arms;
  }

  [[nodiscard]] bool is_wavy_from(int atom) const {
    return std::ranges::any_of(sketch_.atom(atom).bonds(), [&](int b) {
      return sketch_.bond(b).mark == Mark::wavy && sketch_.bond(b).first == atom;
    });
  }

  bool center_in_space(int center) {
    Sketch::Atom& atom = sketch_.atom(center);
    if (atom.degree < 3 ||
        has_twins(center, atom.symbol == "C" ? 4 - sketch_.drawn_valence(atom) : 0))
      return true;
    if (!is_tetrahedral_carbon(atom)) {
      if (atom.symbol != "N" || atom.degree != 3) return atom.symbol == "C" || atom.symbol == "B";
      // Nitrogen turns inside out, unless rings hold it.
      const auto size = [&](int b) { return ring_size(sketch_.bond(b)); };
      const bool is_held =
          std::ranges::all_of(atom.bonds(), size) || std::ranges::count(atom.bonds(), 3, size) != 0;
      return !is_held || turn_of(arms_of(center), 3) == 0;
    }
    if (atom.degree > 4 || is_wavy_from(center)) return false;
    atom.turn = turn_of(arms_of(center), atom.degree);
    return atom.turn != 0;
  }

  /// Each wedge must tell the same on its own.
  bool center_by_wedges(int center) {
    Sketch::Atom& atom = sketch_.atom(center);
    for (std::size_t slot = 0; slot < atom.bonds().size(); ++slot) {
      const Sketch::Bond& bond = sketch_.bond(atom.bond_slots[slot]);
      if (bond.first != center || (bond.mark != Mark::up && bond.mark != Mark::down)) continue;
      if (!is_tetrahedral_carbon(atom) || atom.degree > 4 || is_wavy_from(center)) return false;
      if (has_twins(center, 4 - atom.degree)) return true;
      std::array<Vector, 4> arms = arms_of(center);
      if (!are_spread_out(arms, atom.degree)) return false;
      arms[slot][2] = bond.mark == Mark::up ? 1 : -1;
      const int turn = turn_of(arms, atom.degree);
      if (turn == 0 || turn == -atom.turn) return false;
      atom.turn = turn;
    }
    return true;
  }

  /// No two bonds lie on one another, and four do not all lie to one side.
  static bool are_spread_out(const std::array<Vector, 4>& arms, int degree) {
    const auto drawn = std::span(arms).first(static_cast<std::size_t>(degree));
    return std::ranges::all_of(drawn, [&](const Vector& arm) {
      const auto is_along = [&](const Vector& other) { return dot(arm, other) > 0.98; };
      const auto is_to_the_left = [&](const Vector& other) { return cross(arm, other)[2] > 0.02; };
      return std::ranges::count_if(drawn, is_along) == 1 &&
             (degree == 3 || std::ranges::any_of(drawn, is_to_the_left));
    });
  }

  [[nodiscard]] bool may_be_cis_or_trans(const Sketch::Bond& bond) const {
    const auto has_sides = [&](int end) {
      const Sketch::Atom& atom = sketch_.atom(end);
      const bool is_planar =
          (atom.degree == 2 || atom.degree == 3) && sketch_.drawn_valence(atom) == atom.degree + 1;
      return is_planar && !has_twins(end, atom.symbol == "C" ? 3 - atom.degree : 0);
    };
    return bond.order == 2 && has_sides(bond.first) && has_sides(bond.second);
  }

  [[nodiscard]] bool is_left_open(const Sketch::Bond& bond) const {
    return bond.mark == Mark::crossed || is_wavy_from(bond.first) || is_wavy_from(bond.second);
  }

  [[nodiscard]] bool has_slope(int atom) const {
    return std::ranges::any_of(sketch_.atom(atom).bonds(),
                               [this](int b) { return sketch_.bond(b).slope != 0; });
  }

  /// Of the smallest ring through the bond; zero if there is none.
  int ring_size(const Sketch::Bond& through) {
    const auto distance = [this](int atom) -> int& {
      return distance_[static_cast<std::size_t>(atom)];
    };
    queue_.assign(1, through.first);
    distance(through.first) = 0;
    for (std::size_t head = 0; head < queue_.size() && distance(through.second) < 0; ++head) {
      const int here = queue_[head];
      for (const int b : sketch_.atom(here).bonds()) {
        const int next = sketch_.bond(b).other(here);
        if (&sketch_.bond(b) == &through || distance(next) >= 0) continue;
        distance(next) = distance(here) + 1;
        queue_.push_back(next);
      }
    }
    const int size = distance(through.second) + 1;
    for (const int seen : queue_) distance(seen) = -1;
    return size;
  }

  /// Gives every single bond at its ends a slope, in agreement with those that have one.
  bool set_slopes(const Sketch::Bond& twofold) {
    struct Arm {
      Sketch::Bond* bond;
      int slope;
    };
    std::vector<Arm> arms;
    const Vector axis =
        unit(sketch_.atom(twofold.second).position - sketch_.atom(twofold.first).position);
    std::optional<Vector> up;
    for (const int end : {twofold.first, twofold.second}) {
      int sides = 0;
      for (const int b : sketch_.atom(end).bonds()) {
        Sketch::Bond& bond = sketch_.bond(b);
        if (&bond == &twofold) continue;
        const Vector normal = cross(axis, toward(end, b));
        if (!up) up = unit(normal);
        const int side = clear_sign(dot(normal, *up));
        const bool is_lone_hydrogen =
            sketch_.atom(end).degree == 2 && sketch_.is_plain_hydrogen(bond.other(end));
        if (side == 0 || side == sides || bond.mark == Mark::wavy || is_lone_hydrogen) return false;
        sides = side;
        arms.push_back({&bond, bond.first == end ? side : -side});
      }
    }
    const auto contradicts = [](const Arm& arm) { return arm.bond->slope == -arm.slope; };
    if (std::ranges::any_of(arms, contradicts)) {
      for (Arm& arm : arms) arm.slope = -arm.slope;
      if (std::ranges::any_of(arms, contradicts)) return false;
    }
    for (const Arm& arm : arms) arm.bond->slope = arm.slope;
    return true;
  }

  Sketch& sketch_;
  bool is_spatial_ = false, has_positions_ = false;
  std::vector<int> distance_, queue_;
};

}  // namespace

bool perceive_stereo(Sketch& sketch) { return Perceiver(sketch).run(); }

}  // namespace vapora
