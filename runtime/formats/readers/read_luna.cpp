// Luna's .annot: class, [instance, [channel,]] start, stop[, meta].
#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/fault.h"
#include "runtime/formats/night/repeats.h"
#include "runtime/formats/readers/format.h"
#include "runtime/formats/table/headings.h"
#include "runtime/formats/table/table_layout.h"
#include "runtime/formats/text/row_reader.h"

namespace qel::formats {
namespace {

constexpr size_t kFullWidth = 6;

std::vector<std::string_view> luna_fields(std::string_view line) {
  const bool tabbed = line.find('\t') != std::string_view::npos;
  std::vector<std::string_view> fields;
  if (line.size() <= kLongestField) fields = split(trim(line), tabbed ? '\t' : ' ');
  if (!tabbed) std::erase(fields, "");
  for (std::string_view& field : fields) {
    const bool quoted = field.size() > 1 && field.starts_with('"') && field.ends_with('"');
    if (quoted) field = field.substr(1, field.size() - 2);
  }
  return fields;
}

// The row lasts until the next.
bool is_open_stop(std::string_view stop) { return stop == "..." || stop == "-"; }

// Both ; and | part the values, outside quotes. But an NSRR concept has a bar in it, so among
// named values a bar parts only where a name follows.
std::vector<std::string_view> meta_values(std::string_view meta) {
  const bool named = meta.find('=') != std::string_view::npos;
  std::vector<std::string_view> values;
  bool quoted = false;
  size_t start = 0;
  for (size_t i = 0; i < meta.size(); ++i) {
    if (meta[i] == '"') quoted = !quoted;
    if (quoted || (meta[i] != ';' && meta[i] != '|')) continue;
    const size_t next = meta.find_first_of(";|=", i + 1);
    if (meta[i] == '|' && named && (next == std::string_view::npos || meta[next] != '=')) continue;
    values.push_back(trim(meta.substr(start, i - start)));
    start = i + 1;
  }
  values.push_back(trim(meta.substr(start)));
  return values;
}

// kNoColumn if no row has that many fields.
size_t luna_start_column(size_t width) {
  if (width == 3 || width == 4) return width - 2;
  return width >= kFullWidth ? 3 : kNoColumn;
}

bool is_luna_heading(Fields fields) {
  const size_t start = luna_start_column(fields.size());
  return start != kNoColumn && lower(fields[0]) == "class" && lower(fields[start]) == "start" &&
         lower(fields[start + 1]) == "stop";
}

// e:NUMBER[:LENGTH[:STEP]]
std::optional<Gap> luna_epoch(std::string_view text, const Rational& usual_length) {
  if (!text.starts_with("e:")) return std::nullopt;
  const std::vector<std::string_view> parts = split(text, ':');
  const std::optional<Rational> number = parse_seconds(parts[1]);
  const auto length = parts.size() > 2 ? parse_seconds(parts[2]) : usual_length;
  const auto step = parts.size() > 3 ? parse_seconds(parts[3]) : length;
  if (!number || !length || !step || *number < 1 || parts.size() > 4) return std::nullopt;
  const Rational start = (*number - 1) * *step;
  return Gap{start, start + *length};
}

std::optional<Time> luna_time(std::string_view text, const std::optional<StartTime>& start = {}) {
  if (const std::optional<Rational> seconds = parse_seconds(text)) return *seconds;
  if (text.starts_with("0+")) return parse_elapsed(text.substr(2));
  if (!text.starts_with('d')) return parse_stamp(text);
  // In d2-01:30:00, day 1 is the start's. With no start, the day follows from the rows' order.
  const size_t dash = text.find_first_of("- ");
  const std::optional<Stamp> stamp = parse_stamp(text.substr(dash + 1));
  const std::optional<Rational> day = parse_seconds(text.substr(1, dash - 1));
  if (!stamp || !day || !start) return stamp;
  return (*day - 1) * kSecondsPerDay + stamp->time - start->time_of_day;
}

class LunaReader {
 public:
  explicit LunaReader(Draft& draft) : draft_(draft) {
    draft.conventions.short_stages = true;
    draft.conventions.recording_rows = true;
    draft.conventions.has_ends = true;
    draft.conventions.date_order = DateOrder::kDayFirst;
    draft.conventions.type_attributes = {"instance"};
  }

  void read(std::string_view line, size_t number) {
    if (trim(line).starts_with('#')) {
      read_declaration(trim(line).substr(1));
      return;
    }
    if (trim(line).empty()) return;
    const std::vector<std::string_view> fields = luna_fields(line);
    if (is_luna_heading(fields)) {
      headings_.assign(fields.begin(), fields.end());
      return;
    }
    const size_t start = luna_start_column(fields.size());
    if (start == kNoColumn || fields.size() > std::max(kFullWidth, headings_.size())) {
      throw Fault(
          fmt::format("the row has {} columns, and a .annot row has 3, 4 or 6", fields.size()));
    }
    if (!read_special(fields)) read_event(fields, start, number);
  }

 private:
  // # class | description | name[type] name[type]
  void read_declaration(std::string_view text) {
    const std::vector<std::string_view> parts = split(text.substr(0, kLongestField), '|');
    if (parts.size() < 3) return;
    std::vector<std::string>& names = meta_names_[std::string(parts[0])];
    names.clear();
    const std::string variables = with_plain_spaces(parts[2]);
    for (const std::string_view variable : luna_fields(variables)) {
      names.emplace_back(variable.substr(0, variable.find('[')));
    }
  }

  // Rows that describe the recording have their value as the instance.
  bool read_special(Fields fields) {
    if (fields[0] == "start_hms") {
      draft_.state_start(fields[1], DateOrder::kDayFirst);
    } else if (fields[0] == "start_date") {
      const std::optional<Date> date = parse_date(fields[1]);
      if (!date) return false;
      draft_.conventions.date = {date->day(DateOrder::kDayFirst), date->day(DateOrder::kDayFirst)};
    } else if (fields[0] == "duration_sec") {
      const std::optional<Rational> length = parse_seconds(fields[1]);
      if (!length || *length < 0) throw Fault("duration_sec is not a number of seconds");
      check_time(*length);
      draft_.recording().stated_length = length;
    } else {
      return is_one_of(fields[0], {"duration_hms", "epoch_sec"});
    }
    return true;
  }

  void read_event(Fields fields, size_t start, size_t line) {
    std::string_view label = unguarded(fields[0]);
    const std::string_view instance = start > 1 ? unguarded(fields[1]) : ".";
    if (is_one_of(label, {"edf_annot", "SleepStage"}) && instance != ".") label = instance;
    draft_.add(label, timing(fields[start], fields[start + 1], line));
    if (is_open_stop(fields[start + 1])) draft_.lasts_until_next();
    values_.clear();
    if (instance != label) values_.emplace("instance", instance);
    if (fields.size() >= kFullWidth) {
      if (fields[2] != ".") values_.emplace("channel", fields[2]);
      collect_meta(fields[0], fields[kFullWidth - 1]);
    }
    for (size_t i = kFullWidth; i < fields.size(); ++i) collect(headings_[i], fields[i]);
    attach_values();
  }

  Timing timing(std::string_view start, std::string_view stop, size_t line) const {
    const Rational epoch = draft_.options().epoch_length();
    const std::optional<Gap> first = luna_epoch(start, epoch);
    const std::optional<Time> from = first ? first->start : luna_time(start, draft_.start());
    if (!from) throw Fault("the start is " + shown(start) + ", which is not a time");
    Timing timing{.start = *from, .line = line};
    if (stop == "." || is_open_stop(stop)) {
      if (first) timing.end = first->end;
      return timing;
    }
    if (stop.starts_with('+')) {
      const std::optional<Rational> duration = parse_seconds(stop.substr(1));
      if (!duration) throw Fault("the duration is " + shown(stop) + ", which is not a number");
      timing.duration = *duration;
      return timing;
    }
    const std::optional<Gap> last = luna_epoch(stop, epoch);
    timing.end = last ? last->end : luna_time(stop, draft_.start());
    if (!timing.end) throw Fault("the stop is " + shown(stop) + ", which is not a time");
    return timing;
  }

  // name=value;name=value, or values in the order that the class declared.
  void collect_meta(std::string_view label, std::string_view meta) {
    if (meta == ".") return;
    const auto declared = meta_names_.find(label);
    const std::vector<std::string_view> values = meta_values(meta);
    for (size_t i = 0; i < values.size(); ++i) {
      const size_t equals = values[i].find('=');
      if (equals != std::string_view::npos) {
        collect(values[i].substr(0, equals), values[i].substr(equals + 1));
      } else if (declared != meta_names_.end() && i < declared->second.size()) {
        collect(declared->second[i], values[i]);
      } else {
        collect("meta", meta);
      }
    }
  }

  void collect(std::string_view name, std::string_view value) {
    const std::optional<Role> role = attribute_role(name);
    if (value.size() > 1 && value.starts_with('"') && value.ends_with('"')) {
      value = value.substr(1, value.size() - 2);
    }
    if (name == kScorerAttribute) draft_.conventions.scorer = name;
    if (!name.empty())
      values_.emplace(role ? std::string(kRoleNames[*role]) : identifier(name), value);
  }

  std::optional<Rational> take_number(const std::string& name) {
    const auto found = values_.find(name);
    std::optional<Rational> number =
        found == values_.end() ? std::nullopt : parse_quantity(found->second);
    if (number) values_.erase(found);
    return number;
  }

  void attach_values() {
    draft_.attach_saturation(take_number("nadir"), take_number("baseline"), take_number("drop"));
    for (const auto& [name, value] : values_) {
      if (is_missing(value)) continue;
      if (name == "channel" || name == "text") {
        draft_.attach_text(draft_.text(name), unguarded(value));
      } else {
        draft_.attach(draft_.text(name), value);
      }
    }
  }

  Draft& draft_;
  std::vector<std::string> headings_;
  TextMap<std::vector<std::string>> meta_names_;
  std::map<std::string, std::string> values_;  // of the current row
};

void read_luna_annot(Draft& draft) {
  const std::string text = read_document(draft);
  LunaReader reader(draft);
  std::string_view rest = text;
  for (size_t line = 1; !rest.empty(); ++line) {
    try {
      reader.read(take_line(rest), line);
    } catch (const Fault& fault) {
      fail_at(draft.file(), line, fault.what());
    }
  }
}

bool is_luna_row(Fields fields) {
  const size_t start = luna_start_column(fields.size());
  if (start == kNoColumn || fields.size() > kFullWidth || parse_seconds(fields[0])) return false;
  const auto is_time = [](std::string_view text) {
    return text.starts_with("e:") || luna_time(text);
  };
  const std::string_view stop = fields[start + 1];
  return is_time(fields[start]) && (stop == "." || is_open_stop(stop) || is_time(stop));
}

bool claims_luna_annot(const Probe& probe) {
  constexpr size_t kTellingRows = 20;
  size_t rows = 0;
  size_t fitting = 0;
  for (std::string_view rest = probe.text; !rest.empty() && rows < kTellingRows;) {
    const std::string_view line = trim(take_line(rest));
    if (line.empty() || line.starts_with('#')) continue;
    const std::vector<std::string_view> fields = luna_fields(line);
    if (is_luna_heading(fields)) return true;
    ++rows;
    if (is_luna_row(fields)) ++fitting;
  }
  if (probe.extension != ".annot") {
    return rows > 0 && fitting == rows && !TableLayout::has_headings(probe.text, probe.options);
  }
  return !trim(probe.text).empty() && (fitting == rows || !kTableFormat.claims(probe));
}

}  // namespace

const Format kLunaAnnotFormat = {"Luna .annot", claims_luna_annot, read_luna_annot};

}  // namespace qel::formats
