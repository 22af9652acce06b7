#pragma once

#include <string>
#include <string_view>

// Keeps users' text from acting as anything else. Each function takes any bytes.
namespace qel::cli {

// Whether the functions below would leave the text as it is, but for JSON's quotes.
bool is_plain(std::string_view text);

// Quoted as RFC 4180 asks. A field that a spreadsheet would run gets a leading apostrophe. So does
// one that is such a field after some apostrophes, so that taking one off always undoes this.
std::string csv_field(std::string_view text);

// With its quotes. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

// For a terminal: control characters, and bytes that are not UTF-8, are spelled out.
std::string printable(std::string_view text);
// The same, but newlines and tabs stay.
std::string printable_lines(std::string_view text);

// How many columns printable text takes on a terminal.
size_t display_width(std::string_view text);

}  // namespace qel::cli
