#include "tools/engine/mix_ups.h"

#include <filesystem>

#include "tools/engine/engine.h"

namespace qel::engine {
namespace {

bool parses(const std::string& text) {
  try {
    frontend::print_ast(formula_source(text));
    return true;
  } catch (const frontend::Diagnostic&) {
    return false;
  }
}

}  // namespace

bool is_file_not_formula(const std::string& text) {
  std::error_code missing;
  return std::filesystem::is_regular_file(text, missing) && !parses(text);
}

bool is_formula_not_path(const std::string& text) {
  std::error_code missing;
  // A path such as data/study parses too, as a quotient.
  const bool like_path = text.find('/') != std::string::npos && text.find(' ') == std::string::npos;
  return !like_path && !std::filesystem::exists(text, missing) && parses(text);
}

}  // namespace qel::engine
