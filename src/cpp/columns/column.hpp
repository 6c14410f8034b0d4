// A value for each row of a batch, or one that all rows share. Copies share their memory.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

namespace vapora {

using Rows = std::span<const std::int64_t>;

/// Keeps alive what a column's values point to.
using Owner = std::shared_ptr<const void>;

inline Owner joined(const Owner& a, const Owner& b) {
  if (!a || !b || a == b) return a ? a : b;
  return std::make_shared<std::pair<Owner, Owner>>(a, b);
}

/// Of a struct that holds nothing but doubles.
template <class T>
inline constexpr std::size_t field_count = sizeof(T) / sizeof(double);  // NOLINT(bugprone-sizeof-*)

/// A column as a kernel reads it. A whole register may be loaded from the start of any row.
template <class T>
struct ColumnView {
  const T* data;
  std::int64_t stride;  ///< 0 if the rows share one value.
};

template <class T>
class Column {
  static_assert(std::is_trivially_copyable_v<T>);
  static constexpr std::size_t padding = 64;

 public:
  Column() = default;
  explicit Column(std::size_t size, const T& shared = {}, Owner owner = {})
      : size_(size), owner_(std::move(owner)), shared_(shared) {}

  /// Each row is to be written through `edit`.
  static Column unset(std::size_t size, Owner owner = {}) {
    Column column(size, {}, std::move(owner));
    column.rows_.reset(static_cast<T*>(::operator new(size * sizeof(T) + padding)),
                       [](T* rows) { ::operator delete(rows); });
    return column;
  }

  /// It takes no memory as long as every value is the default.
  template <class ValueAt>
  static Column of(std::size_t size, ValueAt value_at, Owner owner = {}) {
    Column column(size, {}, std::move(owner));
    T* rows = nullptr;
    for (std::size_t row = 0; row < size; ++row) {
      const T value = value_at(row);
      if (rows == nullptr && !is_same(value, column[0])) rows = column.edit();
      if (rows != nullptr) rows[row] = value;
    }
    return column;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_shared() const { return !rows_; }
  [[nodiscard]] const Owner& owner() const { return owner_; }
  [[nodiscard]] ColumnView<T> view() const { return {&(*this)[0], rows_ ? 1 : 0}; }
  const T& operator[](std::size_t row) const { return rows_ ? rows_.get()[row] : shared_; }

  /// The rows, which no other column shares from here on.
  T* edit() {
    if (rows_.use_count() != 1) {
      Column own = unset(size_, owner_);
      for (std::size_t row = 0; row < size_; ++row) own.rows_.get()[row] = (*this)[row];
      *this = std::move(own);
    }
    return rows_.get();
  }

  [[nodiscard]] Column take(Rows rows) const {
    if (is_shared()) return Column(rows.size(), shared_, owner_);
    Column taken = unset(rows.size(), owner_);
    std::ranges::transform(rows, taken.rows_.get(), [&](auto row) { return rows_.get()[row]; });
    return taken;
  }

  /// The other's values go into these rows.
  void put(Rows rows, const Column& other) {
    if (rows.empty() || (is_shared() && other.is_shared() && is_same((*this)[0], other[0]))) return;
    T* own = edit();
    for (std::size_t i = 0; i < rows.size(); ++i) own[rows[i]] = other[i];
    owner_ = joined(owner_, other.owner_);
  }

 private:
  /// By their bits, so that NaN is the same as NaN.
  static bool is_same(const T& a, const T& b) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): no value has padding.
    return std::memcmp(&a, &b, sizeof(T)) == 0;
  }

  std::size_t size_ = 0;
  std::shared_ptr<T> rows_;
  Owner owner_;
  T shared_{};
};

}  // namespace vapora
