#pragma once

#include <string>

// Tells a file's name from QEL text, for advice when one was given for the other.
namespace qel::engine {

// It names a file, and does not parse.
bool is_file_not_formula(const std::string& text);
// It parses, and names nothing.
bool is_formula_not_path(const std::string& text);

}  // namespace qel::engine
