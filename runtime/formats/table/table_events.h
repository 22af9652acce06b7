#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/formats/night/draft.h"
#include "runtime/formats/table/table_file.h"
#include "runtime/formats/table/table_layout.h"
#include "runtime/formats/text/row_reader.h"

namespace qel::formats {

// Makes one recording's events of the rows of a table.
class TableEvents {
 public:
  TableEvents(const TableLayout& layout, Draft& draft);

  void add(RowReader& row);
  // After the last row.
  void finish();

 private:
  void add_event(Fields fields, size_t line);
  void check_width(Fields fields) const;
  void check_event_id(std::string_view id);
  void check_guessed_comma(std::string_view field) const;
  void set_conventions();
  std::string_view label_of(Fields fields);
  void add_beside_stage(std::string_view label, Fields fields, size_t line);
  Time start_from_end(const Timing& timing, Fields fields);
  void add_date(Time& time, Fields fields, Timing& timing) const;
  bool add_in_seconds(std::string_view label, Fields fields, Closed closed);
  Timing timing(Fields fields, size_t line);
  Time time(Role role, Fields fields) const;
  std::optional<Rational> number(std::string_view field) const;
  void attach(Fields fields);
  std::string_view field(Fields fields, Role role) const {
    return field_at(fields, layout_.roles.columns[role]);
  }

  const TableLayout& layout_;
  Draft& draft_;
  std::vector<uint32_t> attribute_names_;
  size_t needed_fields_ = 0;
  bool in_seconds_ = true;
  bool has_saturation_ = false;
  Rational epoch_;
  bool met_epoch_zero_ = false;  // after the first rows had suggested that epochs count from 1
  Time last_end_;
  std::string last_label_;
  TextMap<bool> event_ids_;
  // Of a column of stages that is not the label's.
  bool stages_as_labels_ = false;
  bool stages_beside_labels_ = false;
  std::map<Rational, std::string> epoch_stages_;  // by start
};

// For a table that holds one recording.
void read_rows(TableFile& table, Draft& draft);

}  // namespace qel::formats
