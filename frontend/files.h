#pragma once

#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/frontend.h"
#include "frontend/syntax.h"

namespace qel::frontend {

// The parsed files of one compilation, and the definitions that each can see.
class Files {
 public:
  // Parses the source and all that it imports. It sees the definitions of `imported` too.
  const File& add(const Source& source, const File* imported = nullptr,
                  std::string_view event = {});
  // Adds the `e in E` of a table with a row for each event. The formulas of other files may then
  // name its event.
  const File& add_each(const Source& source, const File& imported);
  // Adds a file of one definition, which replaces the user's other definitions of that name. Only
  // its own body still sees those.
  void add_override(const Source& source, const File& imported);
  // Each overriding definition, and whether find() has ever returned it.
  const std::map<const Syntax*, bool>& overriding() const { return overriding_; }

  // The user's definition of the name that `use` mentions: its file's own, else an imported one.
  const Syntax* find(const Syntax& use) const;
  const Syntax* find_in_library(std::string_view name);
  std::vector<std::string_view> names_seen_from(const File& file) const;
  // The user's `param` statements, an importing file's after those that it imports.
  const std::vector<const Syntax*>& parameters() const { return parameters_; }
  // Whether the file of one statement imports that of the other, even indirectly.
  bool overrides(const Syntax& statement, const Syntax& other) const;
  const std::vector<Source>& imports() const { return imports_; }

 private:
  struct Scope {
    std::map<std::string_view, const Syntax*> definitions;
    std::vector<const Scope*> imports;  // indirect ones too
    bool complete = false;
  };

  const File& load(const Source& source, const std::string& identity, const File* imported,
                   std::string_view event = {}, Grammar grammar = Grammar::kSource);
  const File& import_file(const Syntax& statement);
  void see(Scope& scope, const File& imported) const;
  void define(Scope& scope, const Syntax& statement);

  std::deque<File> files_;
  std::map<const File*, Scope> scopes_;
  std::map<std::string, const File*> by_identity_;
  std::map<std::string_view, const Syntax*> library_;
  std::vector<const Syntax*> parameters_;
  mutable std::map<const Syntax*, bool> overriding_;
  std::vector<Source> imports_;
  size_t imported_bytes_ = 0;
};

}  // namespace qel::frontend
