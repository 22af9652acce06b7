#include "frontend/imports.h"

#include <optional>
#include <utility>

#include "frontend/files.h"

namespace qel::frontend {
namespace {

std::optional<std::map<std::string, std::string>>& confinement() {
  static std::optional<std::map<std::string, std::string>> texts;
  return texts;
}

std::vector<Source> imports_of(const Source& source) {
  Files files;
  try {
    files.add(source);
  } catch (const Diagnostic&) {
    // A fault in the file is no reason to stop: the user may mend it in the workbench's editor.
    return files.imports();
  }
  return files.imports();
}

}  // namespace

void confine_imports(const std::vector<Source>& files) {
  std::map<std::string, std::string> texts;
  for (const Source& file : files) {
    texts.emplace(confined_name(file.name), file.text);
    for (const Source& imported : imports_of(file))
      texts.emplace(confined_name(imported.name), imported.text);
  }
  confinement() = std::move(texts);
}

const std::map<std::string, std::string>* confined_imports() {
  const auto& texts = confinement();
  return texts ? &*texts : nullptr;
}

std::string confined_name(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::absolute(path, ignored).lexically_normal().string();
}

}  // namespace qel::frontend
