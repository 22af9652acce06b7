#include "runtime/formats/binary/field_text.h"

#include <fmt/core.h>

#include <chrono>
#include <cmath>

#include "runtime/base/fault.h"
#include "runtime/formats/binary/binary_table.h"

namespace qel::formats {

void append_text_field(std::string& row, std::string_view text) {
  const bool quoted = text.find_first_of("\",") != std::string_view::npos;
  if (quoted) row += '"';
  for (const char c : text) row.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
  if (quoted) row += '"';
}

void append_number_field(std::string& row, double number) {
  constexpr double kLargestWhole = 1e18;
  if (std::isnan(number)) return;
  if (number == std::floor(number) && std::abs(number) < kLargestWhole) {
    row += std::to_string(static_cast<int64_t>(number));
  } else {
    row += fmt::format("{:.15g}", number);
  }
}

void append_moment_field(std::string& row, double seconds, Moment kind) {
  namespace chrono = std::chrono;
  constexpr double kEarliest = -3e10;  // in the 11th century
  constexpr double kLatest = 2.5e11;   // in the 99th
  if (!(seconds > (kind == Moment::kTime ? -1e-4 : kEarliest) && seconds < kLatest)) {
    append_number_field(row, seconds);
    return;
  }
  chrono::milliseconds time(std::llround(seconds * 1000));
  if (kind != Moment::kTime) {
    const auto days = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date{chrono::sys_days(days)};
    row += fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
    time -= days;
    if (kind == Moment::kDate && time.count() == 0) return;
    row += ' ';
  }
  const int64_t whole = time.count() / 1000;
  row += fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
  if (time.count() % 1000 != 0) row += fmt::format(".{:03}", time.count() % 1000);
}

void check_table_size(uint64_t bytes) {
  if (bytes <= kLargestBinaryTable) return;
  throw Fault(fmt::format("it unpacks past the limit of {} MiB", kLargestBinaryTable >> 20));
}

}  // namespace qel::formats
