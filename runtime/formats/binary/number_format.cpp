#include "runtime/formats/binary/number_format.h"

#include <algorithm>
#include <cmath>

#include "runtime/base/recording.h"
#include "runtime/formats/binary/field_text.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {

// The numbers are those of ECMA-376, part 1, 18.8.30.
NumberFormat NumberFormat::built_in(unsigned number) {
  const auto within = [&](unsigned first, unsigned last) {
    return number >= first && number <= last;
  };
  if (number == 46) return {Kind::kElapsed};
  if (number == 22) return {Kind::kDateAndTime};
  if (within(18, 21) || within(32, 33) || within(45, 47)) return {Kind::kTime};
  return {within(14, 17) || within(27, 36) || within(50, 58) ? Kind::kDate : Kind::kNumber};
}

NumberFormat NumberFormat::custom(std::string_view code) {
  constexpr size_t kMostDigits = 30;
  if (code.find_first_not_of('0') == std::string_view::npos) {
    return {.digits = std::min(code.size(), kMostDigits)};
  }
  std::string letters;
  for (size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else if (code[i] == '"' || code[i] == '[') {
      const size_t close = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
      if (is_one_of(lower(code.substr(i, close - i)), {"[h", "[hh", "[m", "[mm", "[s", "[ss"})) {
        return {Kind::kElapsed};
      }
      i = close;
    } else {
      letters += code[i];
    }
  }
  letters = lower(letters);
  const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
  if (has("hs")) return {has("dy") ? Kind::kDateAndTime : Kind::kTime};
  return {has("dym") ? Kind::kDate : Kind::kNumber};
}

void NumberFormat::append(std::string& row, double number, bool from_1904) const {
  // Excel counts a 29 February 1900, so its earlier days are no dates: they come of adding times.
  constexpr double kFirstTrueDay = 61;
  const double day_of_1970 = from_1904 ? 24'107 : 25'569;
  if (kind == Kind::kElapsed) {
    append_number_field(row, std::round(number * kSecondsPerDay * 1000) / 1000);
  } else if (kind == Kind::kNumber || !(number >= 0)) {
    const size_t start = row.size();
    append_number_field(row, number);
    const size_t written = row.size() - start;
    if (written < digits && all_digits(std::string_view(row).substr(start))) {
      row.insert(start, digits - written, '0');
    }
  } else if (number < kFirstTrueDay && kind != Kind::kDate) {
    const double milliseconds = std::round(number * kSecondsPerDay * 1000);
    append_moment_field(row, std::fmod(milliseconds, kSecondsPerDay * 1000) / 1000, Moment::kTime);
  } else {
    append_moment_field(row, (number - day_of_1970) * kSecondsPerDay,
                        kind == Kind::kDate ? Moment::kDate : Moment::kDateAndTime);
  }
}

}  // namespace qel::formats
