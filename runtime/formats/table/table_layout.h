#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/formats/night/options.h"
#include "runtime/formats/table/headings.h"
#include "runtime/formats/text/clock.h"
#include "runtime/formats/text/row_reader.h"

namespace qel::formats {

// How to read the rows of a table of events, as told from its first lines.
struct TableLayout {
  struct AttributeColumn {
    size_t column;
    std::string name;
    bool always_text;
    bool of_codes = false;
  };

  // Finds the heading row. Throws a Fault that says what is lacking if there is none.
  static TableLayout find(std::string_view head, const ImportOptions& options, bool bids);

  // Whether find() would get as far as a heading row.
  static bool has_headings(std::string_view head, const ImportOptions& options);

  // A blank row, a comment, or the heading row again.
  bool is_filler(Fields fields) const;
  size_t time_column() const {
    return roles.columns[roles.has(kStart) ? kStart : roles.has(kEpoch) ? kEpoch : kEnd];
  }
  bool has_sessions() const { return roles.session != kNoColumn || roles.run != kNoColumn; }
  // Takes the columns from there on for a form that was typed beside the table.
  void cut_off_form(size_t column);

  char separator = ',';
  size_t first_row_offset = 0;
  size_t first_row_line = 1;
  std::vector<std::string> headings;
  Roles roles;
  std::vector<AttributeColumn> attributes;

  bool bids = false;
  bool plain = false;     // it has the headings subject, label and start
  bool exported = false;  // it starts with all five of export's headings
  DecimalMark decimal_mark = DecimalMark::kUnknown;
  bool comma_guessed = false;  // from the separator alone
  int64_t first_epoch = 1;
  // A column headed "id" that was taken to number the events, as its first values all differ.
  size_t event_ids = kNoColumn;
  size_t form_column = kNoColumn;
  std::string fixed_label;  // of every row, if no column has one
  std::vector<Finding> doubts;

  // From the lines above the headings.
  std::string start;
  std::optional<Rational> epoch;
  Date date;
};

inline constexpr std::string_view kSeparators = "\t,;| ";

}  // namespace qel::formats
