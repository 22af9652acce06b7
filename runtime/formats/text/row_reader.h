#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace qel::formats {

using Fields = std::span<const std::string_view>;

inline std::string_view field_at(Fields fields, size_t column) {
  return column < fields.size() ? fields[column] : std::string_view();
}

// Splits whole lines of delimited text into rows of trimmed fields, with quotes as in RFC 4180.
// A separator of ' ' stands for any run of spaces and tabs.
class RowReader {
 public:
  RowReader(std::string_view text, char separator, size_t first_line = 1);
  void restart(std::string_view text, size_t first_line);

  // False at the end, and at a row with a quote that is not closed; rest() then starts with it.
  bool next();
  Fields fields();
  // Cheaper than fields() where one will do.
  std::string_view field(size_t column);
  std::string_view raw() const { return text_.substr(row_start_, position_ - row_start_); }
  size_t line() const { return line_; }

  std::string_view rest() const { return text_.substr(position_); }
  size_t next_line() const { return next_line_; }

 private:
  size_t next_of(char c, size_t& remembered) const;
  void split_unquoted();
  bool split_quoted();
  bool take_quoted_field(size_t& at);
  bool is_stray_quote(size_t at, size_t close) const;
  size_t skip_padding(size_t at) const;
  bool ends_field(size_t at) const;

  std::string_view text_;
  char separator_;
  size_t position_ = 0;
  size_t row_start_ = 0;
  size_t row_end_ = 0;  // before the line's end
  size_t line_ = 0;
  size_t next_line_ = 0;
  // Where the next of each of these characters is.
  size_t feed_ = 0;
  size_t return_ = 0;
  size_t quote_ = 0;
  bool split_ = false;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
};

inline constexpr std::string_view kUnclosedQuote = "a quotation mark is not closed";

// Takes off the apostrophe that keeps a spreadsheet from running a field.
inline std::string_view unguarded(std::string_view field) {
  if (!field.starts_with('\'')) return field;
  const size_t first = field.find_first_not_of('\'');
  return first == field.find_first_of("=+-@\t\r") && first != std::string_view::npos
             ? field.substr(1)
             : field;
}

std::string guarded(std::string_view text);

// A field, guarded and quoted, that reads back as `text`.
void append_field(std::string& row, std::string_view text, char separator);

}  // namespace qel::formats
