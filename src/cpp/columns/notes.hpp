// A text for each row, such as the reason for a refusal, with the flags that say the same as data.
#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "columns/column.hpp"
#include "columns/flags.hpp"

namespace vapora {

struct Note {
  Flags flags = 0;
  const std::string* text = nullptr;  ///< Null for none. Millions of rows share a few thousand.

  explicit operator bool() const { return text != nullptr; }
};

using Notes = Column<Note>;

bool any(const Notes& notes);

/// The first's notes, and the second's where it has none.
Notes otherwise(const Notes& first, const Notes& second);

/// Both texts and the flags of both, where both are present.
Notes plus(const Notes& first, const Notes& second);

/// From each row's place among the texts. An empty text is no note.
Notes notes_from(std::span<const std::int32_t> codes, std::vector<std::string> texts, Flags flags);

/// Writes each row's place among the distinct texts, and returns those. The first is empty.
std::vector<std::string_view> encode(const Notes& notes, std::int32_t* codes);

/// The caller's sentence for each flag that a step of the core may raise.
class Wording {
 public:
  explicit Wording(const std::vector<std::pair<Flags, std::string>>& sentences);

  /// For a single flag.
  Note operator[](Flags flag) const;
  [[nodiscard]] Owner owner() const { return sentences_; }

  /// A note for each row whose `flag_at` is not zero.
  template <class FlagAt>
  [[nodiscard]] Notes notes(std::size_t size, FlagAt flag_at) const {
    const auto note_at = [&](std::size_t row) {
      const Flags flag = flag_at(row);
      return flag == 0 ? Note{} : (*this)[flag];
    };
    return Notes::of(size, note_at, sentences_);
  }

 private:
  std::shared_ptr<std::array<std::string, 64>> sentences_;
};

}  // namespace vapora
