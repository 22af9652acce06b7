#include "frontend/files.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "frontend/diagnostic.h"
#include "frontend/encoding.h"
#include "frontend/imports.h"
#include "frontend/library.h"
#include "frontend/limits.h"
#include "frontend/tokens.h"

namespace qel::frontend {
namespace {

// The same for any two paths to one file; empty if there is no such file.
std::string identity_of(const std::filesystem::path& path) {
  if (confined_imports() != nullptr) return confined_name(path);
  std::error_code missing;
  return std::filesystem::canonical(path, missing).string();
}

[[noreturn]] void fail_in(const Syntax& statement, std::string_view message) {
  fail_at(*statement.file, statement.token, message);
}

std::string read_import(const Syntax& statement, const std::filesystem::path& path, size_t room) {
  if (const auto* texts = confined_imports()) {
    if (const auto found = texts->find(confined_name(path)); found != texts->end())
      return found->second;
    fail_in(statement, fmt::format("cannot import '{0}': the workbench has only the files that it "
                                   "was started with; add -f {0}",
                                   path.string()));
  }
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);  // fails on a pipe or a device
  if (error)
    fail_in(statement, fmt::format("cannot import '{}': {}", path.string(), error.message()));
  if (size > room) {
    fail_in(statement,
            fmt::format("imported files may have at most {} bytes in all", kMaxSourceBytes));
  }
  std::string text(size, '\0');
  if (!std::ifstream(path, std::ios::binary)
           .read(text.data(), static_cast<std::streamsize>(size))) {
    fail_in(statement, fmt::format("cannot read '{}'", path.string()));
  }
  return decoded(std::move(text));
}

void check_argument_names(const Syntax& statement) {
  const size_t count = statement.children.size() - 1;
  if (count > kMaxTemplateArguments) {
    fail_in(statement,
            fmt::format("a template may have at most {} arguments", kMaxTemplateArguments));
  }
  for (size_t i = 0; i < count; ++i) {
    for (size_t j = 0; j < i; ++j) {
      if (statement.child(i).token != statement.child(j).token) continue;
      fail_in(statement.child(i),
              fmt::format("two arguments are named '{}'", statement.child(i).token));
    }
  }
}

}  // namespace

const File& Files::add(const Source& source, const File* imported, std::string_view event) {
  return load(source, identity_of(source.name), imported, event);
}

const File& Files::add_each(const Source& source, const File& imported) {
  return load(source, "", &imported, {}, Grammar::kEach);
}

void Files::add_override(const Source& source, const File& imported) {
  const File& file = load(source, "", &imported);
  if (file.statements.size() != 1 || file.formula != nullptr) {
    fail_at(file, file.text, "a value is one label, formula or number");
  }
  overriding_[file.statements.front()] = false;
}

const File& Files::load(const Source& source, const std::string& identity, const File* imported,
                        std::string_view event, Grammar grammar) {
  File& file = files_.emplace_back(File{.name = source.name, .text = source.text, .event = event});
  parse(file, grammar);
  if (!identity.empty()) by_identity_[identity] = &file;
  Scope& scope = scopes_[&file];
  if (imported != nullptr) see(scope, *imported);
  for (const Syntax* statement : file.statements) {
    if (statement->kind == Kind::kImport) see(scope, import_file(*statement));
  }
  for (const Syntax* statement : file.statements) {
    if (statement->kind != Kind::kImport) define(scope, *statement);
  }
  scope.complete = true;
  return file;
}

const File& Files::import_file(const Syntax& statement) {
  const std::filesystem::path path =
      std::filesystem::path(statement.file->name).parent_path() / read_name(statement.token);
  const std::string identity = identity_of(path);
  if (const auto known = by_identity_.find(identity); known != by_identity_.end()) {
    if (scopes_.at(known->second).complete) return *known->second;
    fail_in(statement, fmt::format("importing '{}' here makes a cycle", path.string()));
  }
  if (imports_.size() == kMaxImportedFiles) {
    fail_in(statement, fmt::format("at most {} files may be imported", kMaxImportedFiles));
  }
  const Source source{path.string(),
                      read_import(statement, path, kMaxSourceBytes - imported_bytes_)};
  imported_bytes_ = std::min(imported_bytes_ + source.text.size(), kMaxSourceBytes);
  imports_.push_back(source);
  return load(source, identity, nullptr);
}

void Files::see(Scope& scope, const File& imported) const {
  const auto add_once = [&](const Scope* other) {
    if (std::ranges::count(scope.imports, other) == 0) scope.imports.push_back(other);
  };
  add_once(&scopes_.at(&imported));
  std::ranges::for_each(scopes_.at(&imported).imports, add_once);
}

void Files::define(Scope& scope, const Syntax& statement) {
  const auto [entry, is_new] = scope.definitions.emplace(statement.token, &statement);
  if (!is_new) {
    throw Diagnostic(annotate(*statement.file, statement.token, "error",
                              fmt::format("'{}' is defined twice", statement.token)) +
                     annotate(*statement.file, entry->second->token, "note", "first here"));
  }
  if (statement.kind == Kind::kDef) check_argument_names(statement);
  if (statement.kind != Kind::kParam) return;
  parameters_.push_back(&statement);
  if (parameters_.size() > kMaxParameters) {
    fail_in(statement, fmt::format("there may be at most {} parameters", kMaxParameters));
  }
}

const Syntax* Files::find(const Syntax& use) const {
  if (use.file->in_library) return nullptr;
  bool in_own_override = false;
  for (auto& [statement, found] : overriding_) {
    if (statement->token != use.token) continue;
    in_own_override = statement->file == use.file;
    if (in_own_override) break;
    found = true;
    return statement;
  }
  const Scope& scope = scopes_.at(use.file);
  if (const auto own = scope.definitions.find(use.token);
      own != scope.definitions.end() && !in_own_override) {
    return own->second;
  }
  std::vector<const Scope*> definers;
  for (const Scope* other : scope.imports) {
    if (other->definitions.contains(use.token)) definers.push_back(other);
  }
  if (definers.empty()) return nullptr;
  // A file's definition hides those of the files that it imports. So only the definer with the most
  // imports can hide all the others.
  const Scope* outermost =
      std::ranges::max(definers, {}, [](const Scope* one) { return one->imports.size(); });
  const Syntax* found = outermost->definitions.at(use.token);
  for (const Scope* other : definers) {
    if (other == outermost || std::ranges::count(outermost->imports, other) > 0) continue;
    fail_in(use, fmt::format("'{}' is defined in both '{}' and '{}'", use.token, found->file->name,
                             other->definitions.at(use.token)->file->name));
  }
  return found;
}

bool Files::overrides(const Syntax& statement, const Syntax& other) const {
  if (overriding_.contains(&other)) return false;
  return overriding_.contains(&statement) ||
         std::ranges::count(scopes_.at(statement.file).imports, &scopes_.at(other.file)) > 0;
}

const Syntax* Files::find_in_library(std::string_view name) {
  const LibraryText* text = find_library_text(name);
  if (text == nullptr) return nullptr;
  const Syntax*& definition = library_[text->name];
  if (definition == nullptr) {
    File& file = files_.emplace_back(
        File{.name = "<library>", .text = std::string(text->definition), .in_library = true});
    parse(file);
    definition = file.statements.front();
  }
  return definition;
}

std::vector<std::string_view> Files::names_seen_from(const File& file) const {
  std::vector<std::string_view> names;
  if (file.in_library) return names;
  std::vector<const Scope*> scopes = scopes_.at(&file).imports;
  scopes.push_back(&scopes_.at(&file));
  for (const Scope* scope : scopes) {
    for (const auto& entry : scope->definitions) names.push_back(entry.first);
  }
  for (const LibraryText& text : library_texts()) names.push_back(text.name);
  return names;
}

}  // namespace qel::frontend
