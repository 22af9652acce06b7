#include "runtime/formats/night/options.h"

#include <algorithm>

namespace qel::formats {

std::shared_ptr<const ImportOptions> ImportOptions::for_file(std::string_view path) const {
  std::shared_ptr<ImportOptions> own;
  for (const ScopedOption& option : scoped) {
    if (path.find(option.path_text) == std::string_view::npos) continue;
    if (!own) own = std::make_shared<ImportOptions>(*this);
    option.apply(*own);
  }
  return own;
}

bool ImportOptions::is_missing_code(std::string_view covariate, std::string_view field) const {
  return std::ranges::any_of(missing, [&](const MissingCode& code) {
    if (!code.column.empty() && key_of(identifier(code.column)) != key_of(covariate)) return false;
    if (code.text == field) return true;
    const std::optional<Rational> number = Rational::parse(code.text);
    return number && number == Rational::parse(field);
  });
}

}  // namespace qel::formats
