// Where the fit of each equation starts, and which of its parameters are linear.
#pragma once

#include <array>
#include <span>

#include "curves/equations/all.hpp"

namespace vapora {

struct Point {
  Temperature<double> t;
  double log_pressure;
  double weight;  ///< Multiplies the residual.
};

/// The weighted straight line ln P = intercept - slope / T.
struct Line {
  double intercept, slope;

  static Line through(std::span<const Point> points);
  [[nodiscard]] double temperature_at(double log_pressure) const {
    return slope / (intercept - log_pressure);
  }
};

/// Antoine's C from the equation in its linear form, T ln P = A T + (A C - B) - C ln P.
double antoine_offset(std::span<const Point> points);

/// Riedel's equation with A = -B - D, which makes it meet its critical pressure.
struct RiedelThroughPc : equations::Riedel {
  static constexpr std::string_view name = "riedel-through-pc";

  template <class K>
  static void derive(Coefficients<K>& k) {
    auto& [a, b, c, d, pc, tc, log_pc, log_tc] = k;
    a = 0.0 - (b + d);
    Riedel::derive(k);
  }
};

/// `linear` has a bit for each linear parameter, and `guess` gives the others their values. An
/// equation without a specialisation cannot be fitted.
template <class Equation>
struct Start;

template <>
struct Start<equations::Antoine> {
  static constexpr unsigned linear = 0b011;
  static std::array<double, 3> guess(std::span<const Point> points, const double* /*given*/) {
    return {0, 1, antoine_offset(points)};
  }
};

template <>
struct Start<equations::Dippr101> {
  static constexpr unsigned linear = 0b1111;
  static std::array<double, 5> guess(std::span<const Point> /*points*/, const double* /*given*/) {
    return {0, 0, 0, 0, 2};
  }
};

template <>
struct Start<equations::Moller> {
  static constexpr unsigned linear = 0b110;
  static std::array<double, 4> guess(std::span<const Point> points, const double* /*given*/) {
    const double tb = Line::through(points).temperature_at(log_atmosphere);
    return {tb > 0 && tb < 1200 ? tb : 1200, 10, 0, 0};
  }
};

template <>
struct Start<equations::Cox> {
  static constexpr unsigned linear = 0b010;
  static std::array<double, 5> guess(std::span<const Point> points, const double* given) {
    return {Line::through(points).temperature_at(log_atmosphere), 4.5, 0.15, 0.85, given[4]};
  }
};

template <>
struct Start<equations::CoxSeries> {
  static constexpr unsigned linear = 0;
  static std::array<double, 5> guess(std::span<const Point> points, const double* given) {
    const Line line = Line::through(points);
    const double t0 = line.temperature_at(std::log(given[4]));
    return {t0, std::log(line.slope / t0), 0, 0, given[4]};
  }
};

struct ReducedStart {
  static constexpr unsigned linear = 0b1111;
  static std::array<double, 6> guess(std::span<const Point> points, const double* given) {
    const Line line = Line::through(points);
    return {0, 0, 0, 0, std::exp(line.intercept - line.slope / given[5]), given[5]};
  }
};
template <>
struct Start<equations::Riedel> : ReducedStart {};
template <>
struct Start<RiedelThroughPc> : ReducedStart {};
template <>
struct Start<equations::Wagner36> : ReducedStart {};
template <>
struct Start<equations::Wagner25> : ReducedStart {};

template <>
struct Start<equations::AbramsKinetic> {
  static constexpr unsigned linear = 0;
  static std::array<double, 4> guess(std::span<const Point> points, const double* given) {
    const double s = 7;
    const double theta = Line::through(points).slope + (s - 2.2) * points[0].t.value;
    return {s, theta * gas_constant, given[2], given[3]};
  }
};

template <unsigned Count, std::size_t Given>
struct LinearStart {
  static constexpr unsigned linear = (1U << Count) - 1;
  static std::array<double, Given> guess(std::span<const Point> /*points*/,
                                         const double* /*given*/) {
    return {};
  }
};
template <>
struct Start<equations::Dalton> : LinearStart<2, 2> {};
template <>
struct Start<equations::Bose> : LinearStart<4, 4> {};
template <>
struct Start<equations::Abrams> : LinearStart<5, 5> {};
template <>
struct Start<equations::Chebyshev> : LinearStart<10, 12> {};
template <>
struct Start<equations::Interpolation> : LinearStart<4, 13> {};

template <class Equation>
concept Fittable = requires { Start<Equation>::linear; };

}  // namespace vapora
