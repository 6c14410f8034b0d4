// Cuts the text of an SD file into records, and loses nothing where the file is untidy.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace vapora {

/// Its texts point into the file's.
struct SdfRecord {
  struct Field {
    std::string_view name, value;
  };
  std::string_view molfile;
  std::vector<Field> fields;
};

class SdfSplitter {
 public:
  /// Lines end in '\n'. Unless the text `is_last`, a record near its end is left for the next.
  SdfSplitter(std::string_view text, bool is_last) : text_(text), is_last_(is_last) {}

  bool next(SdfRecord& record);
  /// Where the first record that was not handed out begins.
  [[nodiscard]] std::size_t consumed() const { return consumed_; }

 private:
  [[nodiscard]] std::string_view line_at(std::size_t place) const;
  [[nodiscard]] std::size_t after(std::size_t place, int lines = 1) const;
  [[nodiscard]] bool starts_a_molfile(std::size_t place) const;
  [[nodiscard]] bool starts_a_record(std::size_t place) const;
  [[nodiscard]] bool is_blank_from(std::size_t place) const;
  [[nodiscard]] std::size_t end_of_molfile(std::size_t place) const;
  std::size_t read_fields(std::size_t place, SdfRecord& record) const;

  std::string_view text_;
  bool is_last_;
  std::size_t consumed_ = 0;
};

}  // namespace vapora
