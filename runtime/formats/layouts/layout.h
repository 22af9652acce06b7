#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/formats/layouts/pattern.h"
#include "runtime/formats/layouts/toml_tree.h"
#include "runtime/formats/night/options.h"
#include "runtime/formats/table/headings.h"
#include "runtime/vocabulary/vocabulary.h"

// How to read a family of files. docs/reference/layouts.md describes each key.
namespace qel::formats {

// What a field's numbers count.
struct FieldUnit {
  static std::optional<FieldUnit> parse(std::string_view text);

  TimeUnit usual;
  std::optional<Rational> rate;  // they are samples, at so many a second
  bool since_1970 = false;
};

// Where a value comes from.
struct Field {
  enum class From : uint8_t { kName, kPosition, kPreamble, kPath, kValue };

  From from = From::kName;
  std::string text;     // the name or the value
  size_t position = 0;  // from 0
  std::optional<Pattern> pattern;
  std::string rewrite;
  std::optional<std::string> fallback;
  std::optional<FieldUnit> unit;

  bool is_in_rows() const { return from == From::kName || from == From::kPosition; }
  bool is_just_a_name() const { return from == From::kName && !pattern && !fallback && !unit; }
};

using NamedFields = std::vector<std::pair<std::string, Field>>;

// A role of a layout's alone: the label, where all labels are stages.
inline constexpr std::string_view kStageRole = "stage";

// One list of events in a file.
struct RowSet {
  std::optional<Pattern> after;
  std::optional<Pattern> until;
  std::optional<Pattern> skip;
  std::string breaks;
  std::optional<std::string> sheet;

  // At most one of these four is given.
  char separator = 0;
  std::vector<size_t> widths;
  std::optional<Pattern> pattern;
  std::vector<std::string> each;

  NamedFields roles;
  NamedFields attributes;
  bool until_next = false;

  // Whether it says no more than the flags could, so that the file is read as any table is.
  bool is_plain_table() const;
};

struct Layout {
  std::string name;
  std::string origin;  // the file and line, for messages; empty if it is built in

  std::optional<Pattern> match_path;
  std::optional<Pattern> match_text;
  std::optional<std::string> pass_over;  // the reason

  std::optional<Field> subject;
  std::optional<Field> session;
  bool night_is_folder = false;
  std::optional<Field> start_time;
  std::optional<Field> length;
  NamedFields covariates;

  std::vector<std::function<void(ImportOptions&)>> settings;
  std::vector<RowSet> rows;
  Vocabulary labels;
  std::map<std::string, std::string> codes;  // spellings that are whole numbers, as -1 is not 1
  std::shared_ptr<const Toml> source;

  // Whether its rows must be rewritten as a table.
  bool rewrites() const { return rows.size() > 1 || (!rows.empty() && !rows[0].is_plain_table()); }
  // For a message.
  std::string title() const;
};

inline constexpr size_t kLargestLayoutFile = kMebibyte;

// In the order in which they are written. An InputError gives the line and the cause of a fault.
// `file` is empty for those that are built in, whose patterns are left to the tests to check.
std::vector<Layout> parse_layouts(std::string_view text, const std::string& file);

}  // namespace qel::formats
