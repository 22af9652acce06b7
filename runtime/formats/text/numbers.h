#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/base/rational.h"
#include "runtime/vocabulary/words.h"

// Numbers as files write them, read without a double.
namespace qel::formats {

enum class DecimalMark : uint8_t { kUnknown, kPoint, kComma };

inline constexpr int64_t kNanoseconds = 1'000'000'000;
inline constexpr size_t kNanosecondDigits = 9;

// The common case: up to nine digits, and perhaps a point and up to nine more.
inline std::optional<Rational> parse_short_decimal(std::string_view text) {
  int64_t digits = 0;
  int64_t scale = 1;
  size_t i = 0;
  for (; i < text.size() && i < kNanosecondDigits && is_digit(text[i]); ++i) {
    digits = digits * 10 + (text[i] - '0');
  }
  if (i == 0) return std::nullopt;
  if (i < text.size() && text[i] == '.') {
    for (++i; i < text.size() && scale < kNanoseconds && is_digit(text[i]); ++i, scale *= 10) {
      digits = digits * 10 + (text[i] - '0');
    }
  }
  if (i < text.size()) return std::nullopt;
  return Rational(digits, scale);
}

// To the nearest 1/parts.
Rational rounded(const Rational& number, int64_t parts);

// A decimal, rounded to the nanosecond, or "p/q".
std::optional<Rational> parse_seconds(std::string_view text);
// The same, but a longer decimal stays if it is a tick of some clock, as 1/1024 is.
std::optional<Rational> parse_exported_seconds(std::string_view text);

// The number in an attribute's field. A code such as "007" or "1/2" is not one.
std::optional<Rational> parse_quantity(std::string_view text,
                                       DecimalMark mark = DecimalMark::kPoint);

// The mark that a field must be using: "1,5" and "1.234,5" tell, "12" and "1,234" do not.
DecimalMark decimal_mark_in(std::string_view field);
// Whether the field's one mark might as well set off thousands.
bool may_be_grouped(std::string_view field, char mark);
// What the numbers among some fields show of their decimal mark.
struct DecimalEvidence {
  void add(std::string_view field);
  // Unknown if they show neither mark, or both.
  DecimalMark mark() const;

  bool point = false;
  bool comma = false;
  bool whole = false;
  std::string dotted;  // one such as 1.234, which shows nothing
};

// Without thousands separators, and with a decimal point. `mark` settles what the field leaves
// open.
std::string with_decimal_point(std::string_view field, DecimalMark mark);

// The cause of refusing a field such as 1,234 or 1.234, whose mark nothing explains.
std::string doubt_about_mark(std::string_view field);

}  // namespace qel::formats
