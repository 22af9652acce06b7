#include "runtime/formats/text/row_reader.h"

#include <algorithm>

#include "runtime/formats/text/input_limits.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {

RowReader::RowReader(std::string_view text, char separator, size_t first_line)
    : separator_(separator) {
  restart(text, first_line);
}

void RowReader::restart(std::string_view text, size_t first_line) {
  text_ = text;
  position_ = 0;
  next_line_ = first_line;
  feed_ = text.find('\n');
  return_ = text.find('\r');
  quote_ = text.find('"');
}

size_t RowReader::next_of(char c, size_t& remembered) const {
  if (remembered < position_) remembered = text_.find(c, position_);
  return remembered;
}

bool RowReader::next() {
  if (position_ == text_.size()) return false;
  row_start_ = position_;
  line_ = next_line_;
  row_end_ = std::min({next_of('\n', feed_), next_of('\r', return_), text_.size()});
  split_ = next_of('"', quote_) < row_end_;
  if (split_ && !split_quoted()) return false;
  std::string_view after = text_.substr(row_end_);
  if (after.starts_with('\n')) {
    after.remove_prefix(1);
  } else {
    take_line(after);
  }
  position_ = text_.size() - after.size();
  ++next_line_;
  return true;
}

Fields RowReader::fields() {
  if (!split_) split_unquoted();
  return fields_;
}

std::string_view RowReader::field(size_t column) {
  if (split_ || column > 0 || separator_ == ' ') return field_at(fields(), column);
  const std::string_view row = text_.substr(row_start_, row_end_ - row_start_);
  return trim({row.begin(), std::ranges::find(row, separator_)});
}

void RowReader::split_unquoted() {
  split_ = true;
  if (separator_ == ' ') {
    split_quoted();
    return;
  }
  fields_.clear();
  const char separator = separator_;
  const char* start = text_.data() + row_start_;
  const char* const end = text_.data() + row_end_;
  for (const char* at = start; at != end; ++at) {
    if (*at != separator) continue;
    if (fields_.size() == kMostColumns) break;
    fields_.push_back(trim({start, at}));
    start = at + 1;
  }
  fields_.push_back(trim({start, end}));
}

size_t RowReader::skip_padding(size_t at) const {
  while (at < text_.size() && (text_[at] == ' ' || (text_[at] == '\t' && separator_ != '\t'))) ++at;
  return at;
}

bool RowReader::ends_field(size_t at) const {
  if (at == text_.size() || text_[at] == '\n' || text_[at] == '\r') return true;
  return fields_.size() < kMostColumns &&
         (text_[at] == separator_ || (separator_ == ' ' && text_[at] == '\t'));
}

bool RowReader::split_quoted() {
  fields_.clear();
  unescaped_.clear();
  for (size_t at = row_start_;; ++at) {
    at = skip_padding(at);
    const size_t start = at;
    if (text_.substr(at).starts_with('"') && !take_quoted_field(at)) return false;
    if (at == start) {
      while (!ends_field(at)) ++at;
      fields_.push_back(trim(text_.substr(start, at - start)));
    }
    if (at < text_.size() && text_[at] != '\n' && text_[at] != '\r') continue;
    if (at > row_end_) next_line_ += count_line_ends(text_.substr(row_end_, at - row_end_));
    row_end_ = at;
    return true;
  }
}

// A quote that is not closed on its line opens no field if it stands alone, as a ditto mark does,
// or if the next line is plainly a row: one as wide, with numbers in the same places.
bool RowReader::is_stray_quote(size_t at, size_t close) const {
  const bool alone = ends_field(skip_padding(at + 1));
  if (close < row_end_)
    return alone && separator_ == '\t' && trim(text_.substr(at + 1, close - at - 1)).empty();
  if (close == std::string_view::npos) return alone;
  if (at > row_end_) return false;
  std::string_view rest = text_.substr(row_start_);
  const std::vector<std::string_view> own = split(take_line(rest), separator_);
  std::string_view line;
  while (!rest.empty() && trim(line).empty()) line = take_line(rest);
  const std::vector<std::string_view> next = split(line, separator_);
  if (next.size() != own.size() && (!alone || next.size() + 1 != own.size())) return false;
  size_t numbers = 0;
  for (size_t i = 0; i < next.size(); ++i) {
    if (!own[i].empty() && !next[i].empty() && is_digit(own[i][0]) && is_digit(next[i][0]))
      ++numbers;
  }
  return alone || numbers > 0;
}

// Leaves `at` alone if the quotes are just part of the text, as in: "Lights" off
bool RowReader::take_quoted_field(size_t& at) {
  size_t close = text_.find('"', at + 1);
  bool escaped = false;
  while (close != std::string_view::npos && text_.substr(close + 1).starts_with('"')) {
    escaped = true;
    close = text_.find('"', close + 2);
  }
  if ((close > row_end_ || separator_ == '\t') && is_stray_quote(at, close)) return true;
  if (close == std::string_view::npos) return false;
  std::string_view field = text_.substr(at + 1, close - at - 1);
  const size_t after = separator_ == ' ' ? close + 1 : skip_padding(close + 1);
  if (!ends_field(after)) return field.find_first_of("\r\n") == std::string_view::npos;
  if (escaped) {
    std::string& copy = unescaped_.emplace_back();
    for (size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) copy += field[i];
    field = copy;
  }
  fields_.push_back(trim(field));
  at = after;
  return true;
}

std::string guarded(std::string_view text) {
  std::string field = '\'' + std::string(text);
  return unguarded(field).size() == text.size() ? field : field.substr(1);
}

void append_field(std::string& row, std::string_view text, char separator) {
  const bool quoted = text.find_first_of("\"\r\n") != std::string_view::npos ||
                      text.find(separator) != std::string_view::npos;
  if (quoted) row += '"';
  for (const char c : guarded(text)) row.append(c == '"' ? 2 : 1, c);
  if (quoted) row += '"';
}

}  // namespace qel::formats
