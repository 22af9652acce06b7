#include "runtime/formats/text/numbers.h"

#include <algorithm>

namespace qel::formats {
namespace {

// Whether the text is 1 to 3 digits and then groups of 3, set off by `mark`.
bool is_grouped(std::string_view text, char mark) {
  const size_t first = text.find(mark);
  if (first > 3 || !all_digits(text.substr(0, first)) || text[0] == '0') return false;
  for (text.remove_prefix(first); !text.empty(); text.remove_prefix(4)) {
    if (text.size() < 4 || text[0] != mark || !all_digits(text.substr(1, 3))) return false;
  }
  return true;
}

std::string_view unsigned_part(std::string_view field) {
  return field.substr(field.starts_with('-') || field.starts_with('+') ? 1 : 0);
}

}  // namespace

Rational rounded(const Rational& number, int64_t parts) {
  return ((number * parts + Rational(1, 2)).floor() / parts).reduced();
}

std::optional<Rational> parse_seconds(std::string_view text) {
  if (std::optional<Rational> quick = parse_short_decimal(text)) return quick;
  // A quick path for the noise of floating point, as in 15.399999999999977, which is common too.
  const size_t cut = text.find('.') + 1 + kNanosecondDigits;
  if (cut > kNanosecondDigits && cut < text.size() && all_digits(text.substr(cut))) {
    if (const std::optional<Rational> kept = parse_short_decimal(text.substr(0, cut))) {
      return Rational(kept->numerator() + (text[cut] >= '5' ? 1 : 0), kNanoseconds);
    }
  }
  std::optional<Rational> exact = Rational::parse(text);
  if (!exact || text.find('/') != std::string_view::npos) return exact;
  return rounded(*exact, kNanoseconds);
}

std::optional<Rational> parse_exported_seconds(std::string_view text) {
  if (std::optional<Rational> quick = parse_short_decimal(text)) return quick;
  if (const std::optional<Rational> exact = Rational::parse(text)) {
    Rational reduced = exact->reduced();
    if (!reduced.is_big() && reduced.denominator() <= kNanoseconds) return reduced;
  }
  return parse_seconds(text);
}

std::optional<Rational> parse_quantity(std::string_view text, DecimalMark mark) {
  std::string respelled;
  if (mark == DecimalMark::kComma) text = respelled = with_decimal_point(text, mark);
  const std::string_view digits = unsigned_part(text);
  if (digits.empty() || (!is_digit(digits[0]) && digits[0] != '.')) return std::nullopt;
  if (digits.size() > 1 && digits[0] == '0' && is_digit(digits[1])) return std::nullopt;
  if (std::optional<Rational> quick = parse_short_decimal(text)) return quick;
  std::optional<Rational> number = Rational::parse(text);
  if (!number) return std::nullopt;
  if (text.find('/') != std::string_view::npos) {
    if (number->to_string() != text) return std::nullopt;
  } else {
    constexpr size_t kDigitsOfNoise = 16;
    const size_t significant =
        digits.size() - std::min(digits.find_first_not_of("0."), digits.size());
    const bool tiny = *number < Rational(1, 1000) && *number > Rational(-1, 1000);
    if (significant >= kDigitsOfNoise && !tiny) number = rounded(*number, kNanoseconds);
  }
  *number = number->reduced();
  return number->is_big() ? std::nullopt : number;
}

bool may_be_grouped(std::string_view field, char mark) {
  return std::ranges::count(field, mark) == 1 && is_grouped(unsigned_part(field), mark);
}

DecimalMark decimal_mark_in(std::string_view field) {
  const size_t last = field.find_last_of(".,");
  if (last == std::string_view::npos || may_be_grouped(field, field[last])) {
    return DecimalMark::kUnknown;
  }
  // Twice the same mark: 1,234,567, or the clock time 22.18.17.
  const bool repeated = field.find(field[last]) != last;
  if (repeated && !is_grouped(unsigned_part(field), field[last])) return DecimalMark::kUnknown;
  return (field[last] == ',') != repeated ? DecimalMark::kComma : DecimalMark::kPoint;
}

void DecimalEvidence::add(std::string_view field) {
  whole |= all_digits(field);
  if (may_be_grouped(field, '.')) dotted = field;
  const DecimalMark own = decimal_mark_in(field);
  bool& shown = own == DecimalMark::kComma ? comma : point;
  if (own != DecimalMark::kUnknown && !shown)
    shown = Rational::parse(with_decimal_point(field, own)).has_value();
}

DecimalMark DecimalEvidence::mark() const {
  if (point == comma) return DecimalMark::kUnknown;
  return comma ? DecimalMark::kComma : DecimalMark::kPoint;
}

std::string with_decimal_point(std::string_view field, DecimalMark mark) {
  const DecimalMark own = decimal_mark_in(field);
  const bool comma = (own == DecimalMark::kUnknown ? mark : own) == DecimalMark::kComma;
  const std::string spaced = with_plain_spaces(field);
  const size_t point = std::min(spaced.find(comma ? ',' : '.'), spaced.size());
  std::string text = spaced.substr(0, point);
  for (const char separator : {comma ? '.' : ',', ' ', '\''}) {
    if (is_grouped(unsigned_part(text), separator)) std::erase(text, separator);
  }
  // A separator that is still there is out of place, and must not pass for a decimal point.
  if (text.find('.') != std::string::npos) return {};
  return point == spaced.size() ? text : text + '.' + spaced.substr(point + 1);
}

std::string doubt_about_mark(std::string_view field) {
  return (field.find(',') == std::string_view::npos ? "the point in " : "the comma in ") +
         std::string(field) + " may set off thousands; pass --decimal point or --decimal comma";
}

}  // namespace qel::formats
