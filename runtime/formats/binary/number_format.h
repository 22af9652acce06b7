#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace qel::formats {

// What a workbook's number format makes of a number. Dates and times are numbers of days.
struct NumberFormat {
  enum class Kind : uint8_t { kNumber, kDate, kDateAndTime, kTime, kElapsed };

  static NumberFormat built_in(unsigned number);
  // From a code such as dd/mm/yyyy hh:mm.
  static NumberFormat custom(std::string_view code);

  void append(std::string& row, double number, bool from_1904) const;

  Kind kind = Kind::kNumber;
  size_t digits = 0;  // 000 shows 7 as 007
};

}  // namespace qel::formats
