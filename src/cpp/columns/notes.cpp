#include "columns/notes.hpp"

#include <bit>
#include <map>
#include <stdexcept>
#include <string_view>
#include <unordered_map>

namespace vapora {

bool any(const Notes& notes) {
  if (notes.is_shared()) return notes.size() > 0 && notes[0];
  return std::any_of(&notes[0], &notes[0] + notes.size(), [](Note n) { return n.text != nullptr; });
}

Notes otherwise(const Notes& first, const Notes& second) {
  if (!any(second)) return first;
  if (!any(first)) return second;
  const auto either = [&](std::size_t row) { return first[row] ? first[row] : second[row]; };
  return Notes::of(first.size(), either, joined(first.owner(), second.owner()));
}

Notes plus(const Notes& first, const Notes& second) {
  if (!any(first) || !any(second)) return otherwise(first, second);
  using Text = const std::string*;
  const auto texts = std::make_shared<std::map<std::pair<Text, Text>, std::string>>();
  const auto both = [&](std::size_t row) {
    const Note a = first[row];
    const Note b = second[row];
    if (!a || !b) return a ? a : b;
    std::string& text = (*texts)[{a.text, b.text}];
    if (text.empty()) text = *a.text + "; " + *b.text;
    return Note{a.flags | b.flags, &text};
  };
  return Notes::of(first.size(), both, joined(texts, joined(first.owner(), second.owner())));
}

Notes notes_from(std::span<const std::int32_t> codes, std::vector<std::string> texts, Flags flags) {
  const auto kept = std::make_shared<const std::vector<std::string>>(std::move(texts));
  const auto note_at = [&](std::size_t row) {
    const std::string& text = kept->at(static_cast<std::size_t>(codes[row]));
    return text.empty() ? Note{} : Note{flags, &text};
  };
  return Notes::of(codes.size(), note_at, kept);
}

std::vector<std::string_view> encode(const Notes& notes, std::int32_t* codes) {
  std::vector<std::string_view> texts{""};
  std::unordered_map<std::string_view, std::int32_t> by_text;
  std::unordered_map<const std::string*, std::int32_t> by_address{{nullptr, 0}};
  for (std::size_t row = 0; row < notes.size(); ++row) {
    const std::string* text = notes[row].text;
    if (row > 0 && text == notes[row - 1].text) {
      codes[row] = codes[row - 1];
      continue;
    }
    const auto [known, is_new] = by_address.try_emplace(text);
    if (is_new) {
      known->second = by_text.try_emplace(*text, texts.size()).first->second;
      if (std::cmp_equal(known->second, texts.size())) texts.emplace_back(*text);
    }
    codes[row] = known->second;
  }
  return texts;
}

Wording::Wording(const std::vector<std::pair<Flags, std::string>>& sentences)
    : sentences_(std::make_shared<std::array<std::string, 64>>()) {
  for (const auto& [flag, text] : sentences) {
    sentences_->at(static_cast<std::size_t>(std::countr_zero(flag))) = text;
  }
}

Note Wording::operator[](Flags flag) const {
  const std::string& text = sentences_->at(static_cast<std::size_t>(std::countr_zero(flag)));
  if (text.empty()) throw std::invalid_argument("a flag has no sentence");
  return {flag, &text};
}

}  // namespace vapora
