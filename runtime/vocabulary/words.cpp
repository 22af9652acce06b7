#include "runtime/vocabulary/words.h"

#define XXH_INLINE_ALL
#include <utf8proc.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <utility>

namespace qel {
namespace {

constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
constexpr std::string_view kStrayByteOrderMark = "\xef\xbb\xbf";

char lower_letter(char c) { return is_letter(c) ? static_cast<char>(c | ' ') : c; }
bool is_space(char c) { return c == ' ' || c == '\0' || (c >= '\t' && c <= '\r') || c == '\x1a'; }

// Stage -1 is not stage 1.
bool is_minus(std::string_view text, size_t at) {
  return text[at] == '-' && at > 0 && text[at - 1] == ' ' && all_digits(text.substr(at + 1, 1));
}

// Text that is not UTF-8 stays as it is.
std::string unicode_mapped(std::string_view text, int options) {
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes,
                   static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(bytes, std::free);
  return size < 0 ? std::string(text) : std::string(bytes, bytes + size);
}

std::string folded(std::string_view text) {
  std::string plain =
      unicode_mapped(text, UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                               UTF8PROC_STRIPMARK | UTF8PROC_LUMP | UTF8PROC_IGNORE);
  // Unicode takes these for letters of their own, with no accent to strip.
  constexpr auto kStroked = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"ø", "o"}, {"ł", "l"}, {"đ", "d"}, {"ı", "i"}, {"œ", "oe"}, {"æ", "ae"}});
  std::string result;
  for (std::string_view rest = plain; !rest.empty();) {
    const auto* letter = std::ranges::find_if(
        kStroked, [&](const auto& pair) { return rest.starts_with(pair.first); });
    result += letter == kStroked.end() ? rest.substr(0, 1) : letter->second;
    rest.remove_prefix(letter == kStroked.end() ? 1 : letter->first.size());
  }
  return result;
}

}  // namespace

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<signed char>(c) >= 0; });
}

std::string composed(std::string_view text) {
  return is_ascii(text) ? std::string(text)
                        : unicode_mapped(text, UTF8PROC_COMPOSE | UTF8PROC_STABLE);
}

size_t TextHash::operator()(std::string_view text) const {
  return XXH3_64bits(text.data(), text.size());
}

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

std::string_view trim_slowly(std::string_view text) {
  for (size_t before = 0; before != text.size() && !text.empty();) {
    before = text.size();
    if (is_space(text.front())) text.remove_prefix(1);
    if (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
    if (text.starts_with(kStrayByteOrderMark)) text.remove_prefix(kStrayByteOrderMark.size());
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) c = lower_letter(c);
  return lowered;
}

std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view kNarrowSpace = "\xe2\x80\xaf";
  std::string plain;
  while (!text.empty()) {
    const std::string_view space = text.starts_with(kNarrowSpace) ? kNarrowSpace : kNoBreakSpace;
    const bool found = text.starts_with(space);
    plain += found ? ' ' : text[0];
    text.remove_prefix(found ? space.size() : 1);
  }
  return plain;
}

std::string key_of(std::string_view text, std::string_view kept) {
  constexpr std::string_view kMarks = "_-.:()[]";
  std::string plain;
  if (!is_ascii(text)) text = plain = folded(text);
  std::string key;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (is_letter(c) || is_digit(c)) {
      key += lower_letter(c);
    } else if (is_minus(text, i) || kept.find(c) != std::string_view::npos ||
               (!is_space(c) && kMarks.find(c) == std::string_view::npos)) {
      key += c;
    }
  }
  return key;
}

std::string identifier(std::string_view text) {
  std::string name;
  bool parted = false;
  for (const char c : with_plain_spaces(text)) {
    const bool kept = is_letter(c) || is_digit(c) || c == '_' || static_cast<signed char>(c) < 0;
    if (kept && parted) name += '_';
    if (kept) name += c;
    parted = !kept && !name.empty();
  }
  return name.empty() ? std::string(text) : name;
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
  return std::ranges::find(choices, text) != choices.end();
}

bool is_error_value(std::string_view field) {
  constexpr size_t kLongest = 16;
  if (!field.starts_with('#') || field.size() > kLongest) return false;
  // English, and then German, French, Spanish, Italian and Dutch.
  return is_one_of(
      key_of(field.substr(1)),
      {"n/a",     "value!", "ref!",  "div/0!",  "num!",    "name?", "null!",   "spill!",
       "calc!",   "error!", "nv",    "wert!",   "bezug!",  "zahl!", "valeur!", "nombre!",
       "nom?",    "nul!",   "n/d",   "¡valor!", "valor!",  "¡ref!", "¡div/0!", "¡num!",
       "valore!", "rif!",   "nome?", "n/b",     "waarde!", "verw!", "deel/0!", "naam?"});
}

bool is_missing(std::string_view field) {
  if (field.empty() || field == ".") return true;
  if (field[0] == '#') return is_error_value(field);
  if (field.size() > 4 || (lower_letter(field[0]) != 'n' && field[0] != '<')) return false;
  return is_one_of(lower(field), {"n/a", "na", "nan", "null", "<na>"});
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    pieces.push_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

std::string joined(const std::vector<std::string>& pieces, size_t most) {
  std::string text;
  for (size_t i = 0; i < std::min(pieces.size(), most); ++i) {
    text += (i == 0 ? "" : ", ") + pieces[i];
  }
  return pieces.size() > most ? text + ", ..." : text;
}

std::string_view take_line(std::string_view& text) {
  const auto* const end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line(text.begin(), end);
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\r\n") ? 2 : 0);
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(1, text.size()));
  return line;
}

size_t count_line_ends(std::string_view text) {
  size_t count = 0;
  while (!text.empty()) {
    const size_t before = text.size();
    if (take_line(text).size() != before) ++count;
  }
  return count;
}

std::string shown(std::string_view text) {
  size_t length = std::min<size_t>(text.size(), 60);
  if (length == text.size()) return '"' + std::string(text) + '"';
  while (length > 0 && (text[length] & 0xc0) == 0x80) --length;  // not within a character
  return '"' + std::string(text.substr(0, length)) + "...\"";
}

}  // namespace qel
