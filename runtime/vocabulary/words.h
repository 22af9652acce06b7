#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace qel {

struct TextHash {
  using is_transparent = void;  // NOLINT(readability-identifier-naming)
  using is_avalanching = void;  // NOLINT(readability-identifier-naming)
  size_t operator()(std::string_view text) const;
};
// Its entries move as it grows.
template <class Mapped>
using TextMap = boost::unordered_flat_map<std::string, Mapped, TextHash, std::equal_to<>>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c | ' ') >= 'a' && (c | ' ') <= 'z'; }
bool all_digits(std::string_view text);

std::string_view trim_slowly(std::string_view text);
// Removes white space, no-break spaces and NULs from both ends.
inline std::string_view trim(std::string_view text) {
  const auto solid = [](char c) { return static_cast<signed char>(c) > ' '; };
  return text.empty() || (solid(text.front()) && solid(text.back())) ? text : trim_slowly(text);
}

bool is_ascii(std::string_view text);
// With each accent joined to its letter (Unicode's NFC).
std::string composed(std::string_view text);
std::string lower(std::string_view text);
// With no-break spaces made ordinary.
std::string with_plain_spaces(std::string_view text);
// In lower case, in any alphabet, and without accents, spaces, or those of the marks
// _ - . : ( ) [ ] that are not in `kept`.
std::string key_of(std::string_view text, std::string_view kept = {});
// As a formula can name it: "Sleep Stage (AASM)" becomes Sleep_Stage_AASM.
std::string identifier(std::string_view text);
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices);

// A spreadsheet's #N/A, #VALUE! and the like.
bool is_error_value(std::string_view field);
// An empty field, n/a, NA, NaN, null, a dot or an error value.
bool is_missing(std::string_view field);

// Each piece is trimmed.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& pieces, size_t most);

// Takes the first line, which may end in \n, \r, \r\n or \r\r\n, off the text.
std::string_view take_line(std::string_view& text);
size_t count_line_ends(std::string_view text);

// For a message: in quotes, and cut short if it is long.
std::string shown(std::string_view text);

}  // namespace qel
