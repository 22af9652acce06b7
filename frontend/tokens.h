#pragma once

#include <array>
#include <string>
#include <string_view>

#include "frontend/syntax.h"
#include "ir/node.h"

// What single tokens are made of, and what they stand for.
namespace qel::frontend {

constexpr auto kReservedWords =
    std::to_array<std::string_view>({"not", "and", "or", "implies", "eventually", "always",
                                     "exists", "forall", "true", "false", "end", "in", "inf"});
constexpr auto kStandardAttributes =
    std::to_array<std::string_view>({"length", "channel", "text", "nadir", "baseline", "drop"});
// `std.sleep` is the library's `sleep`, whatever else has that name.
constexpr std::string_view kLibraryPrefix = "std.";

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Each gives the length in bytes of what the text starts with, or 0.
size_t character_length(std::string_view text);  // 0 if it is not UTF-8
size_t word_length(std::string_view text);       // letters of any script, digits and `_`
size_t blank_length(std::string_view text);      // white space and comments

ir::Number read_number(const File& file, std::string_view token);
ir::Number read_time_of_day(const File& file, std::string_view token);
// The name that a word or a quoted text stands for.
std::string read_name(std::string_view token);
ir::Comparison read_comparison(std::string_view token);

std::string_view ascii_sign(ir::Comparison comparison);
std::string_view unicode_sign(ir::Comparison comparison);
// The name as it must be typed: in quotes, unless it is an identifier.
std::string spell_name(std::string_view name);
// The unit that a word such as "sec" or "Minutes" means, or nothing.
std::string_view unit_meant_by(std::string_view word);
std::string lower_case(std::string_view text);

}  // namespace qel::frontend
