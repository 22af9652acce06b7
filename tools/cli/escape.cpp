#include "tools/cli/escape.h"

#include <fmt/core.h>

#include <array>
#include <boost/nowide/utf/utf.hpp>
#include <clocale>
#include <cstdint>
#include <cwchar>

namespace qel::cli {
namespace {

constexpr std::string_view kFormulaStarts = "=+-@\t\r";

enum ByteRole : uint8_t { kSpecialAnywhere = 1, kSpecialFirst = 2 };
constexpr std::array<uint8_t, 256> kByteRoles = [] {
  std::array<uint8_t, 256> roles{};
  for (size_t c = 0; c < roles.size(); ++c) {
    if (c < ' ' || c > '~' || c == ',' || c == '"' || c == '\\') roles[c] = kSpecialAnywhere;
  }
  for (const char c : kFormulaStarts) roles[static_cast<uint8_t>(c)] |= kSpecialFirst;
  roles['\''] = kSpecialFirst;
  return roles;
}();

// A code point, or one byte that is not UTF-8.
struct Character {
  std::string_view bytes;
  uint32_t code;
  bool valid;

  // C0, DEL and C1, and the marks that reorder or break a line.
  bool control() const {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
  }
};

Character take_character(std::string_view& text) {
  namespace utf = boost::nowide::utf;
  const char* next = text.data();
  const uint32_t code = utf::utf_traits<char>::decode(next, text.data() + text.size());
  const bool valid = code != utf::illegal && code != utf::incomplete;
  const std::string_view bytes = text.substr(0, valid ? next - text.data() : 1);
  text.remove_prefix(bytes.size());
  return {bytes, valid ? code : static_cast<uint8_t>(bytes[0]), valid};
}

std::string spell_out_controls(std::string_view text, std::string_view kept) {
  std::string shown;
  while (!text.empty()) {
    const Character c = take_character(text);
    if ((c.valid && !c.control()) || kept.find(c.bytes) != std::string_view::npos) {
      shown += c.bytes;
    } else if (c.bytes.size() == 1) {
      shown += fmt::format("\\x{:02x}", c.code);
    } else {
      shown += fmt::format("\\u{:04x}", c.code);
    }
  }
  return shown;
}

// wcwidth knows only the characters of the thread's locale, and the program's is "C".
size_t character_width(uint32_t code) {
  static const auto kUnicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  auto* const before = uselocale(kUnicode);
  const int width = wcwidth(static_cast<wchar_t>(code));
  uselocale(before);
  return width < 0 ? 1 : width;
}

}  // namespace

bool is_plain(std::string_view text) {
  if (text.empty()) return true;
  unsigned roles = 0;
  for (const char c : text) roles |= kByteRoles[static_cast<uint8_t>(c)];
  return (roles & kSpecialAnywhere) == 0 && kByteRoles[static_cast<uint8_t>(text[0])] == 0;
}

std::string csv_field(std::string_view text) {
  const size_t first = text.find_first_not_of('\'');
  const bool runs =
      first != std::string_view::npos && kFormulaStarts.find(text[first]) != std::string_view::npos;
  const bool quoted = text.find_first_of(",\"\r\n") != std::string_view::npos;
  std::string field = quoted ? "\"" : "";
  if (runs) field += '\'';
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  if (quoted) field += '"';
  return field;
}

std::string json_string(std::string_view text) {
  std::string json = "\"";
  while (!text.empty()) {
    const Character c = take_character(text);
    if (!c.valid || c.control()) {
      json += fmt::format("\\u{:04x}", c.valid ? c.code : 0xfffd);
    } else {
      if (c.code == '"' || c.code == '\\') json += '\\';
      json += c.bytes;
    }
  }
  return json + '"';
}

std::string printable(std::string_view text) { return spell_out_controls(text, ""); }

std::string printable_lines(std::string_view text) { return spell_out_controls(text, "\n\t"); }

size_t display_width(std::string_view text) {
  size_t width = 0;
  while (!text.empty()) {
    const uint32_t code = take_character(text).code;
    width += code < 0x80 ? 1 : character_width(code);
  }
  return width;
}

}  // namespace qel::cli
