#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Typed values as the fields of comma-separated text.
namespace qel::formats {

// A line break becomes a space, so that a row's line is its number.
void append_text_field(std::string& row, std::string_view text);

// To the 15 digits that a double is sure of, so that 47.299999999999997 is 47.3.
void append_number_field(std::string& row, double number);

enum class Moment : uint8_t { kDate, kDateAndTime, kTime };

// `seconds` count from 1970, or for a time from midnight. They are rounded to the millisecond.
void append_moment_field(std::string& row, double seconds, Moment kind);

// Throws a Fault if a table has grown too large.
void check_table_size(uint64_t bytes);

}  // namespace qel::formats
