// Rows of CSV. A library of tables would take longer to load than a typed structure's whole answer.
#include <charconv>
#include <cmath>
#include <variant>

#include "bindings/arrow.hpp"
#include "bindings/columns.hpp"

namespace vapora::bindings {
namespace {

/// With the fewest digits that give it back. NaN is no text at all.
void append_number(std::string& out, double x) {
  if (std::isnan(x)) return;
  const bool is_plain = x == 0 || (std::abs(x) >= 1e-5 && std::abs(x) < 1e16);
  std::array<char, 32> digits;
  const auto format = is_plain ? std::chars_format::fixed : std::chars_format::scientific;
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), x, format).ptr;
  const std::string_view text(digits.data(), end);
  out += text;
  if (is_plain && text.find('.') == std::string_view::npos) out += ".0";
}

bool is_number(std::string_view text) {
  const auto skip = [&text](std::string_view symbols, std::size_t most) {
    const std::size_t count = std::min({text.find_first_not_of(symbols), text.size(), most});
    const std::string_view skipped = text.substr(0, count);
    text.remove_prefix(count);
    return skipped;
  };
  constexpr auto any = std::string_view::npos;
  skip(" \t\r\n", any);
  skip("+-", 1);
  if (skip("0123456789.,", any).find_first_of("0123456789") == any) return false;
  if (!skip("eE", 1).empty()) {
    skip("+-", 1);
    if (skip("0123456789", any).empty()) return false;
  }
  skip(" \t\r\n", any);
  return text.empty();
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
bool is_like_a_formula(std::string_view text) {
  const std::size_t first = std::min(text.find_first_not_of(" \t\r\n\f\v"), text.size());
  const bool has_sign = first + 1 < text.size() && std::strchr("=+@-", text[first]) != nullptr;
  return (has_sign || text.starts_with('\t') || text.starts_with('\r')) && !is_number(text);
}

void append_text(std::string& out, std::string_view text, char separator) {
  const bool is_quoted = std::ranges::any_of(
      text, [separator](char c) { return c == separator || c == '"' || c == '\n' || c == '\r'; });
  if (is_quoted) out += '"';
  if (is_like_a_formula(text)) out += '\'';
  for (std::size_t quote = 0; is_quoted && (quote = text.find('"')) != std::string_view::npos;) {
    out.append(text.substr(0, quote + 1)) += '"';
    text.remove_prefix(quote + 1);
  }
  out += text;
  if (is_quoted) out += '"';
}

using Cells = std::variant<const Notes*, const ArrowTexts*, Numbers>;

py::bytes csv_rows(const std::vector<Cells>& columns, std::size_t rows, char separator) {
  std::string out;
  for (std::size_t row = 0; row < rows; ++row) {
    for (const Cells& column : columns) {
      if (const auto* numbers = std::get_if<Numbers>(&column)) {
        append_number(out, numbers->at(row));
      } else if (const auto* texts = std::get_if<const ArrowTexts*>(&column)) {
        append_text(out, (*texts)->texts.at(row), separator);
      } else {
        const Notes& notes = *std::get<const Notes*>(column);
        require_size(notes.size(), rows);
        if (notes[row]) append_text(out, *notes[row].text, separator);
      }
      out += &column == &columns.back() ? '\n' : separator;
    }
  }
  return out;
}

}  // namespace

void bind_csv(py::module_& module) { module.def("csv_rows", csv_rows); }

}  // namespace vapora::bindings
