// Forward-mode automatic differentiation, over doubles or SIMD batches.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

namespace vapora {

// Unqualified, these names reach the scalar functions; batches and duals find theirs by argument.
using std::exp;
using std::log;
using std::sqrt;

/// A value with its derivatives by N variables.
template <class T, std::size_t N>
struct Dual {
  T value;
  std::array<T, N> slopes;

  /// The chain rule: f(x), given f and f' at x's value.
  [[nodiscard]] Dual chain(const T& f, const T& derivative) const {
    Dual result{f, slopes};
    for (T& slope : result.slopes) slope *= derivative;
    return result;
  }

  friend Dual operator-(const Dual& x) { return x.chain(-x.value, T(-1.0)); }

  friend Dual operator+(Dual a, const Dual& b) {
    a.value += b.value;
    for (std::size_t i = 0; i < N; ++i) a.slopes[i] += b.slopes[i];
    return a;
  }
  friend Dual operator-(Dual a, const Dual& b) {
    a.value -= b.value;
    for (std::size_t i = 0; i < N; ++i) a.slopes[i] -= b.slopes[i];
    return a;
  }
  friend Dual operator*(Dual a, const Dual& b) {
    for (std::size_t i = 0; i < N; ++i) a.slopes[i] = a.slopes[i] * b.value + a.value * b.slopes[i];
    a.value *= b.value;
    return a;
  }
  friend Dual operator/(Dual a, const Dual& b) {
    const T inverse = 1.0 / b.value;
    a.value *= inverse;
    for (std::size_t i = 0; i < N; ++i)
      a.slopes[i] = (a.slopes[i] - a.value * b.slopes[i]) * inverse;
    return a;
  }

  friend Dual operator+(const Dual& a, const T& b) { return {a.value + b, a.slopes}; }
  friend Dual operator+(const T& a, const Dual& b) { return b + a; }
  friend Dual operator-(const Dual& a, const T& b) { return {a.value - b, a.slopes}; }
  friend Dual operator-(const T& a, const Dual& b) { return -b + a; }
  friend Dual operator*(const Dual& a, const T& b) { return a.chain(a.value * b, b); }
  friend Dual operator*(const T& a, const Dual& b) { return b * a; }
  friend Dual operator/(const Dual& a, const T& b) { return a * (1.0 / b); }
  friend Dual operator/(const T& a, const Dual& b) {
    const T inverse = 1.0 / b.value;
    return b.chain(a * inverse, -a * inverse * inverse);
  }

  friend Dual log(const Dual& x) { return x.chain(log(x.value), 1.0 / x.value); }
  friend Dual exp(const Dual& x) {
    const T f = exp(x.value);
    return x.chain(f, f);
  }
  friend Dual sqrt(const Dual& x) {
    const T f = sqrt(x.value);
    return x.chain(f, 0.5 / f);
  }
};

template <class T>
T value_of(const T& x) {
  return x;
}
template <class T, std::size_t N>
T value_of(const Dual<T, N>& x) {
  return x.value;
}

/// x^1.5, whose derivative at 0 the product x sqrt(x) would lose.
template <class T>
T pow_three_halves(const T& x) {
  return x * sqrt(x);
}
template <class T, std::size_t N>
Dual<T, N> pow_three_halves(const Dual<T, N>& x) {
  const T root = sqrt(x.value);
  return x.chain(x.value * root, 1.5 * root);
}

/// x where it is above zero, and zero elsewhere.
template <class T>
T positive_part(const T& x) {
  using Plain = decltype(value_of(x));
  if constexpr (std::is_floating_point_v<Plain>) {
    return x * (value_of(x) > 0.0 ? 1.0 : 0.0);
  } else {
    return x * select(value_of(x) > 0.0, Plain(1.0), Plain(0.0));
  }
}

/// a b + c, in one instruction where a and b are SIMD batches.
template <class A, class B, class C>
auto multiply_add(const A& a, const B& b, const C& c) {
  if constexpr (std::is_same_v<A, B> && requires { typename A::arch_type; }) {
    return fma(a, b, A(c));
  } else {
    return a * b + c;
  }
}

template <class T>
T square(const T& x) {
  return x * x;
}

}  // namespace vapora
