#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/formats/layouts/layout.h"
#include "runtime/formats/layouts/records.h"

namespace qel::formats {

// What `match.path` and a field's `path` are sought in.
std::string path_for_patterns(const std::string& file);
// The same for `match.text` and `preamble`: the start of the text, with \n for each line's end.
std::string preamble_of(std::string_view text);

// One file under a layout. It reads only as much as it is asked about.
class LayoutFile {
 public:
  LayoutFile(std::string file, const Layout& how, const ImportOptions& import_options)
      : name(std::move(file)), layout(how), options(import_options) {}

  // The value of a field that is the same for the whole file. Nothing if it is missing, and has no
  // default.
  std::optional<std::string> find(const Field& field);
  // The same, but an InputError says that `key` was not found.
  std::string require(const std::string& key, const Field& field);
  std::unique_ptr<Records> records(const RowSet& set);

  // Applies a field's pattern, default and unit to its text. The result may lie in `scratch`.
  // Throws a Fault if the text does not fit.
  std::string_view refine(const Field& field, std::string_view text, std::string& scratch) const;

  std::optional<Rational> number(std::string_view text) const;
  // The number as a text that number() reads back, whatever the decimal mark.
  std::string field_of(const Rational& number) const;

  const std::string name;
  const Layout& layout;
  const ImportOptions& options;

 private:
  const Tree& tree();
  std::string_view in_seconds(const FieldUnit& unit, std::string_view text,
                              std::string& scratch) const;

  std::optional<std::string> preamble_;
  std::optional<Tree> tree_;
};

}  // namespace qel::formats
