#include "runtime/formats/table/table_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "runtime/base/fault.h"
#include "runtime/formats/night/plain_table.h"
#include "runtime/formats/table/column_type.h"
#include "runtime/formats/table/table_sample.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

constexpr FindingKind kNoDurations = {
    "no_durations", "a table in which no column is known as the end or the duration",
    "Its events, but for stages, are points. Import with --column duration=HEADING or --column "
    "end=HEADING",
    Bearing::kEvents};

constexpr size_t kMostTitleLines = 300;
constexpr size_t kHeadingsShown = 12;
constexpr size_t kLongestUsualHeading = 30;

std::vector<std::string> headings_in(Fields fields) {
  std::vector<std::string> headings;
  for (const std::string_view field : fields) headings.emplace_back(unguarded(field));
  return headings;
}

// In an exported table, every further column is an attribute under its own name.
Roles roles_in(const TableLayout& layout, const ImportOptions& options) {
  if (layout.exported && options.columns.empty()) {
    return {{kPlainColumns.begin(), kPlainColumns.end()}, {}};
  }
  Roles roles(layout.headings, options.columns);
  // pandas writes its index with no heading.
  if (!roles.has_times() && roles.labels_are_stages() && layout.headings[0].empty()) {
    roles.columns[kEpoch] = 0;
  }
  if (!options.label.empty() && roles.labels_are_stages()) roles.columns[kLabel] = kNoColumn;
  if (!layout.bids) return roles;
  roles.columns[kSubject] = roles.session = roles.run = kNoColumn;
  if (!roles.has(kLabel) && layout.headings.size() == 3 && roles.columns[kDuration] == 1) {
    roles.columns[kLabel] = 2;
  }
  return roles;
}

// Tries each line with each separator.
class HeadingSearch {
 public:
  HeadingSearch(const ImportOptions& options, bool bids) : options_(options), bids_(bids) {}

  std::optional<TableLayout> run(std::string_view head) {
    std::string_view rest = head;
    for (size_t line = 1; line <= kMostTitleLines && !rest.empty(); ++line) {
      const std::string_view from_here = rest;
      const std::string_view text = take_line(rest);
      for (const char separator : kSeparators) {
        if (options_.separator != 0 && separator != options_.separator) continue;
        if (text.find(separator) == std::string_view::npos) continue;
        // A heading may have a line break in quotes.
        const bool quoted = text.find('"') != std::string_view::npos;
        RowReader reader(quoted ? from_here : text, separator, line);
        if (!reader.next() || !consider(reader.fields(), separator)) continue;
        layout_.first_row_offset = head.size() - (quoted ? reader.rest() : rest).size();
        layout_.first_row_line = reader.next_line();
        if (separator != ' ' || is_followed_by_row(head)) return layout_;
      }
      note_title(text);
    }
    return std::nullopt;
  }

  const std::string& complaint() const { return complaint_; }

 private:
  bool consider(Fields fields, char separator) {
    layout_.separator = separator;
    layout_.bids = bids_;
    layout_.headings = headings_in(fields);
    layout_.exported = starts_as_export(layout_.headings);
    layout_.form_column = kNoColumn;
    const auto is_field = [](const std::string& heading) { return heading.ends_with(':'); };
    const auto field = std::ranges::find_if(layout_.headings, is_field) - layout_.headings.begin();
    if (!layout_.exported && field > 1 && field < std::ssize(layout_.headings) &&
        layout_.headings[field - 1].empty()) {
      layout_.cut_off_form(field);
    }
    const Roles& roles = layout_.roles = roles_in(layout_, options_);
    layout_.fixed_label = options_.label;
    if (roles.has_times() && (roles.has(kLabel) || !options_.label.empty())) return true;
    const int promise = (roles.has_times() ? 2 : 0) + (roles.has(kLabel) ? 1 : 0) + 1;
    // A sentence has commas too, so a line with no known heading must at least have short fields.
    const bool tabular = promise > 1 || std::ranges::all_of(fields, [](std::string_view field) {
                           return field.size() <= kLongestUsualHeading;
                         });
    if (tabular && separator != ' ' && separator != '|' && promise > best_promise_) {
      best_promise_ = promise;
      complaint_ = fmt::format("no column is known as the {0}; name it with --column {0}=HEADING",
                               roles.has_times() ? "label" : "start");
      complaint_ += " (the headings seem to be: " + joined(layout_.headings, kHeadingsShown) + ")";
      if (roles.has_times()) complaint_ += ", or label all rows with --label-of 'FILE-TEXT=LABEL'";
    }
    return false;
  }

  // Any sentence splits at spaces, so such headings count only if a row with a time follows.
  bool is_followed_by_row(std::string_view head) const {
    RowReader reader(head.substr(layout_.first_row_offset), ' ');
    if (!reader.next() || reader.fields().size() != layout_.headings.size()) return false;
    const std::string_view time = reader.field(layout_.time_column());
    return parse_seconds(time) || parse_stamp(time);
  }

  void note_title(std::string_view text) {
    constexpr std::string_view kMarks = "#:=\t,;\" ";
    text.remove_prefix(std::min(text.find_first_not_of(kMarks), text.size()));
    const size_t split = std::min(text.find_first_of(":=\t,;\""), text.size());
    const std::string key = key_of(text.substr(0, split));
    std::string_view value = text.substr(split);
    value.remove_prefix(std::min(value.find_first_not_of(kMarks), value.size()));
    value = value.substr(0, value.find_last_not_of(kMarks) + 1);
    const bool dated =
        is_one_of(key, {"recordingdate", "studydate", "startdate", "dateofstudy", "measdate"});
    const bool timed =
        is_one_of(key, {"origtime", "starttime", "start", "startdatetime", "recordingstart",
                        "recordingstarttime", "startofrecording", "studystart", "studystarttime",
                        "acquisitionstart", "acqtime"});
    if ((dated || timed) && parse_start_time(value, options_.date_order)) {
      layout_.start = value;
    } else if (dated) {
      layout_.date = parse_date(value).value_or(Date{});
    } else if (is_one_of(key, {"epochlength", "epochlengths", "epochduration", "epochsize"})) {
      layout_.epoch = parse_seconds(value.substr(0, value.find_first_of(" s")));
      if (layout_.epoch <= Rational() || layout_.epoch > Rational(kLongestEpoch))
        layout_.epoch.reset();
    }
  }

  const ImportOptions& options_;
  bool bids_;
  TableLayout layout_;
  std::string complaint_ = "it is in no format that qel reads";
  int best_promise_ = 0;
};

void take_unit_row(TableLayout& layout, std::string_view head) {
  RowReader reader(head.substr(layout.first_row_offset), layout.separator, layout.first_row_line);
  if (!reader.next()) return;

  const auto unit_or_none = [&](std::string_view field) {
    return key_of(field).empty() || TimeUnit::parse(field);
  };
  if (!TimeUnit::parse(reader.field(layout.time_column())) &&
      !std::ranges::all_of(reader.fields(), unit_or_none))
    return;
  for (const Role role : {kStart, kEnd, kDuration}) {
    const auto unit = TimeUnit::parse(field_at(reader.fields(), layout.roles.columns[role]));
    if (unit && (unit->samples || (unit->epochs && role != kDuration))) {
      throw Fault("its times count samples or epochs; convert them to seconds");
    }
    if (unit) layout.roles.units[role] = *unit;
  }
  layout.first_row_offset = head.size() - reader.rest().size();
  layout.first_row_line = reader.next_line();
}

void list_attributes(TableLayout& layout) {
  const auto& columns = layout.roles.columns;
  std::set<std::string> names;
  for (size_t role = kChannel; role < kRoleCount; ++role) {
    if (columns[role] != kNoColumn) names.emplace(kRoleNames[role]);
  }
  for (size_t column = 0; column < layout.headings.size(); ++column) {
    const size_t role = std::ranges::find(columns, column) - columns.begin();
    if (role == kChannel || role == kText) {
      layout.attributes.push_back({column, std::string(kRoleNames[role]), true});
    }
    std::string name = layout.headings[column];
    if (role != kRoleCount || name.empty()) continue;
    if (name.starts_with(kAttributePrefix)) name.erase(0, kAttributePrefix.size());
    if (!layout.exported)
      name = key_of(name) == key_of(kStartTimeColumn) ? lower(identifier(name)) : identifier(name);
    if (!names.insert(name).second) name += '_' + std::to_string(column + 1);
    layout.attributes.push_back(
        {column, name, name == "channel" || name == "text", names_codes(name)});
  }
}

}  // namespace

TableLayout TableLayout::find(std::string_view head, const ImportOptions& options, bool bids) {
  HeadingSearch search(options, bids);
  std::optional<TableLayout> found = search.run(head);
  if (!found) throw Fault(search.complaint());
  TableLayout layout = std::move(*found);
  if (layout.headings.size() > kMostColumns) {
    throw Fault(fmt::format("it is past the limit of {} columns", kMostColumns));
  }
  if (options.columns_may_lack) layout.roles.unmet.clear();
  take_unit_row(layout, head);
  learn_from_rows(layout, head, options);
  list_attributes(layout);
  const Roles& roles = layout.roles;
  if (!roles.has(kEnd) && !roles.has(kDuration) && !roles.has(kEpoch) && !layout.exported &&
      !roles.labels_are_stages() &&
      !std::ranges::all_of(layout.attributes, [&](const AttributeColumn& attribute) {
        return attribute.always_text || attribute.column == roles.session ||
               attribute.column == roles.run || attribute.column == roles.scorer;
      })) {
    layout.doubts.emplace_back(kNoDurations, "no column is known as the end or the duration");
  }
  layout.plain = std::ranges::all_of(std::array{kSubject, kLabel, kStart}, [&](Role role) {
    return layout.roles.has(role) &&
           key_of(layout.headings[layout.roles.columns[role]]) == kRoleNames[role];
  });
  return layout;
}

bool TableLayout::has_headings(std::string_view head, const ImportOptions& options) {
  return HeadingSearch(options, false).run(head).has_value();
}

void TableLayout::cut_off_form(size_t column) {
  form_column = column;
  std::fill(headings.begin() + static_cast<ptrdiff_t>(column), headings.end(), "");
  const auto cut = [&](size_t& place) { place = place < column ? place : kNoColumn; };
  std::ranges::for_each(roles.columns, cut);
  for (size_t* place : {&roles.stages, &roles.session, &roles.run, &roles.scorer}) cut(*place);
}

bool TableLayout::is_filler(Fields fields) const {
  const std::string_view time = field_at(fields, time_column());
  if (!time.empty() && (is_digit(time[0]) || time[0] == '-' || time[0] == '.')) return false;
  // A spreadsheet's #REF! is no comment.
  const bool comment =
      fields[0].starts_with('#') && !is_error_value(fields[0]) &&
      (time.empty() || fields.size() != headings.size() || fields[0].starts_with("# "));
  return (!time.empty() && time == headings[time_column()]) || comment ||
         fields[0].starts_with("```") ||
         std::ranges::all_of(fields.first(std::min(fields.size(), form_column)),
                             std::ranges::empty);
}

}  // namespace qel::formats
