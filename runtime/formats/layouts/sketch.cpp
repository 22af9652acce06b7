#include "runtime/formats/layouts/sketch.h"

#include <algorithm>
#include <map>

#include "runtime/formats/layouts/records.h"
#include "runtime/formats/layouts/settings.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/readers/xml.h"

namespace qel::formats {
namespace {

// Not in the middle of a character.
std::string_view cut_to(std::string_view text, size_t most) {
  while (most > 0 && most < text.size() && (text[most] & 0xc0) == 0x80) --most;
  return text.substr(0, most);
}

std::string line_pattern(std::string_view line) {
  constexpr size_t kLongest = 200;
  return '^' + Pattern::literal(cut_to(line, kLongest)) + (line.size() <= kLongest ? "$" : "");
}

// A pattern for the line up to its first digit, as numbers may differ from file to file.
std::string opening_pattern(std::string_view line) {
  constexpr size_t kLongest = 40;
  line = trim(line);
  return Pattern::literal(trim(cut_to(line, std::min(line.find_first_of("0123456789"), kLongest))));
}

Toml named_for(std::string_view name, const Probe& probe) {
  Toml layout{.key = lower(identifier(name))};
  std::ranges::replace(layout.key, '_', '-');
  const bool zipped = probe.file.extension() == ".gz";
  if (!probe.extension.empty()) {
    layout["match"]["path"].set("(?i)" + Pattern::literal(probe.extension) +
                                (zipped ? "\\.gz$" : "$"));
  }
  const std::string_view root = xml_root_name(probe.text);
  if (!root.empty()) layout["match"]["text"].set("[<:]" + Pattern::literal(cut_to(root, 100)));
  return layout;
}

// Writes each flag that has a layout key into the layout, so that the flag is no longer needed.
void add_settings(Toml& layout, const ImportOptions& options,
                  const std::map<std::string, std::string>& own_codes) {
  for (const Setting& setting : layout_settings()) {
    const std::vector<std::string> values = setting.show(options);
    if (values.empty() || layout.find(setting.key) != nullptr) continue;
    Toml& value = layout[setting.key];
    value.kind = Toml::Kind::kList;
    for (const std::string& text : values) value.children.emplace_back().set(text);
    if (!setting.takes_list) value.set(values[0]);
  }
  for (const auto& [code, text] : options.stages) {
    if (own_codes.contains(code)) continue;
    Toml& codes = layout["labels"][Vocabulary::standard().find_among_stages(text).value_or(text)];
    if (codes.kind != Toml::Kind::kList && codes.kind != Toml::Kind::kTable)
      codes.children = {codes};
    codes.kind = Toml::Kind::kList;
    codes.children.emplace_back().set(code);
  }
}

std::string_view heading_line(std::string_view text, const TableLayout& table) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    RowReader reader(line, table.separator);
    if (reader.next() && std::ranges::equal(reader.fields(), table.headings)) return line;
  }
  return {};
}

// Roles are fixed only for files with the same headings, and so JSON's are just hints.
void add_roles(Sketch& sketch, const Probe& probe, const TableLayout& table) {
  const std::string_view line = heading_line(probe.text, table);
  Toml rows;
  if (!line.empty()) rows["separator"].set({table.separator});
  if (!probe.options.sheet.empty()) rows["sheet"].set(probe.options.sheet);
  std::vector<std::pair<std::string, size_t>> roles;
  roles.reserve(kRoleCount + kFurtherRoleNames.size());
  for (size_t role = 0; role < kRoleCount; ++role)
    roles.emplace_back(kRoleNames[role], table.roles.columns[role]);
  // To name the column of sessions would switch off that of runs.
  if (table.roles.run == kNoColumn) roles.emplace_back("session", table.roles.session);
  roles.emplace_back("scorer", table.roles.scorer);
  for (const auto& [name, column] : roles) {
    const auto chosen = probe.options.columns.find(name);
    const bool met =
        chosen != probe.options.columns.end() &&
        (column == kNoColumn ? chosen->second.empty()
                             : Heading(chosen->second).key == Heading(table.headings[column]).key);

    if (!met && (column == kNoColumn || table.headings[column].empty())) continue;
    const std::string& heading = met ? chosen->second : table.headings[column];
    if (met || (!line.empty() && !table.exported)) {
      rows[name].set(heading);
    } else {
      sketch.hints.push_back("rows." + name + " = " + Toml::quoted(heading));
    }
  }
  if (!line.empty()) sketch.layout["match"]["text"].set(line_pattern(line));
  sketch.has_rows = !rows.children.empty();
  if (sketch.has_rows)
    sketch.layout["rows"] = {.key = "rows", .children = std::move(rows.children)};
  if (table.decimal_mark == DecimalMark::kComma && sketch.layout.find("decimal") == nullptr) {
    sketch.hints.emplace_back("decimal = \"comma\"");
  }
}

// The rows of a list, among the lines of a text: those of the commonest shape that have a time.
class RowGuesser {
 public:
  explicit RowGuesser(std::string_view text) {
    constexpr size_t kMostLines = 200;
    constexpr size_t kLongestLine = 2000;
    std::map<std::pair<char, size_t>, size_t> votes;
    size_t most_votes = 0;
    while (!text.empty() && lines_.size() < kMostLines) {
      const std::string_view line = lines_.emplace_back(take_line(text).substr(0, kLongestLine));
      const char separator = separator_in(line, DecimalMark::kUnknown);
      const std::vector<std::string> fields = fields_of(line, separator);
      if (fields.size() < 2 || std::ranges::none_of(fields, is_time)) continue;
      if (++votes[{separator, fields.size()}] < most_votes) continue;
      most_votes = votes[{separator, fields.size()}];
      separator_ = separator;
      width_ = fields.size();
    }
  }

  std::vector<std::string> hints() const {
    const auto first = std::ranges::find_if(lines_, [&](std::string_view line) {
      const std::vector<std::string> fields = fields_of(line, separator_);
      return fields.size() == width_ && std::ranges::any_of(fields, is_time);
    });
    if (first == lines_.end()) return {R"(rows.pattern = '(?P<start>\S+) (?P<label>.+)')"};
    std::vector<std::string> hints = {"rows.separator = " + Toml::quoted({&separator_, 1})};
    std::vector<std::string> headings;
    if (first != lines_.begin()) headings = fields_of(first[-1], separator_);
    if (first != lines_.begin() && headings.size() != width_) {
      headings.clear();
      const std::string opening = opening_pattern(first[-1]);
      hints.push_back("rows.after = " +
                      Toml::quoted(opening.empty() ? "^\\s*$" : "^\\s*" + opening));
    }
    const auto add = [&](const std::string& role, size_t column) {
      if (column >= width_) return;
      const bool named = !headings.empty() && !headings[column].empty();
      hints.push_back("rows." + role + " = " +
                      (named ? Toml::quoted(headings[column]) : std::to_string(column + 1)));
    };
    const std::vector<std::string> row = fields_of(*first, separator_);
    const size_t start = std::ranges::find_if(row, is_time) - row.begin();
    const size_t second = std::find_if(row.begin() + start + 1, row.end(), is_time) - row.begin();
    const size_t label = std::ranges::find_if_not(row, is_time) - row.begin();
    add("start", start);
    add(second < width_ && parse_stamp(row[second]) ? "end" : "duration", second);
    add("label", label);
    if (label == width_) hints.emplace_back("rows.label.value = \"NAME\"");
    return hints;
  }

 private:
  static bool is_time(const std::string& field) {
    return parse_seconds(with_decimal_point(field, DecimalMark::kUnknown)) || parse_stamp(field);
  }

  static std::vector<std::string> fields_of(std::string_view line, char separator) {
    RowReader reader(trim(line), separator);
    if (!reader.next()) return {};
    return {reader.fields().begin(), reader.fields().end()};
  }

  std::vector<std::string_view> lines_;
  char separator_ = ',';
  size_t width_ = 0;
};

}  // namespace

Sketch Sketch::of(const Probe& probe, const Reading* reading, const Format* format,
                  const ImportOptions& shared) {
  Sketch sketch;
  sketch.layout = reading != nullptr ? *reading->layout().source : named_for(format->name, probe);
  sketch.has_rows = sketch.layout.find("rows") != nullptr || format == nullptr;
  if (format == nullptr) return sketch;
  add_settings(sketch.layout, shared,
               reading != nullptr ? reading->layout().codes : Layout().codes);
  const bool tabular = format == &kTableFormat || format == &kBidsFormat;
  // A layout of the user's own is shown as it is.
  if (tabular && (reading == nullptr || reading->layout().origin.empty())) {
    add_roles(sketch, probe, TableFile(probe.file, probe.options, format == &kBidsFormat).layout());
  }
  return sketch;
}

Sketch Sketch::guess(const Probe& probe) {
  constexpr size_t kShortestOpening = 4;
  Sketch sketch{named_for("unread " + probe.extension, probe)};
  std::string_view text = trim(probe.text);
  if (text.starts_with('<') || text.starts_with('{') || text.starts_with("[\n") ||
      text.starts_with("[{") || text.starts_with("[[")) {
    sketch.hints = {R"(rows.each = "PATH/TO/EACH/EVENT")", R"(rows.label = "NAME")",
                    R"(rows.start = "NAME")", R"(rows.duration = "NAME")"};
    return sketch;
  }
  sketch.hints = RowGuesser(probe.text).hints();
  const std::string opening = opening_pattern(take_line(text));
  if (opening.size() >= kShortestOpening) sketch.layout["match"]["text"].set("\\A\\s*" + opening);
  return sketch;
}

}  // namespace qel::formats
