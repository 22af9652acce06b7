#include "runtime/formats/table/table_sample.h"

#include <algorithm>
#include <set>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

constexpr FindingKind kUnknownUnit = {
    "unknown_unit", "times in a unit that is not known",
    "They were taken as seconds. Name the unit, as in --column 'start=HEADING[ms]'",
    Bearing::kEvents};
constexpr FindingKind kUnlabelledRows = {
    "unlabelled_rows", "a table whose rows have a stage but are no epochs, as a detector writes",
    "They were labelled `detection`. Import with --label-of 'FILE-TEXT=LABEL' or, if they are "
    "stages, "
    "with --column label=HEADING",
    Bearing::kLabel};
constexpr std::string_view kDetectionLabel = "detection";

constexpr size_t kSampleRows = 500;

// What the first rows show.
struct Sample {
  std::vector<std::string> subjects;
  std::vector<std::string> starts;
  std::vector<std::string> extents;  // ends, or else durations
  std::vector<std::string> epochs;
  DecimalEvidence of_times;
  DecimalEvidence of_all;
};

Sample take_sample(const TableLayout& layout, std::string_view head) {
  Sample sample;
  RowReader reader(head.substr(layout.first_row_offset), layout.separator);
  for (size_t row = 0; row < kSampleRows && reader.next(); ++row) {
    const Fields fields = reader.fields();
    if (layout.is_filler(fields)) continue;
    const auto field = [&](Role role) { return field_at(fields, layout.roles.columns[role]); };
    sample.subjects.emplace_back(field(kSubject));
    sample.starts.emplace_back(field(kStart));
    if (layout.roles.labels_are_stages())
      sample.extents.emplace_back(field(layout.roles.has(kEnd) ? kEnd : kDuration));
    if (layout.roles.has(kEpoch)) sample.epochs.emplace_back(field(kEpoch));
    for (const Role role : {kStart, kEnd, kDuration}) sample.of_times.add(field(role));
    if (layout.separator != ';') continue;
    for (const std::string_view any : fields) sample.of_all.add(any);
  }
  return sample;
}

// Semicolons hint at decimal commas, where the numbers themselves show nothing.
DecimalMark find_decimal_mark(const Sample& sample, char separator) {
  const DecimalEvidence& times = sample.of_times;
  if (times.mark() != DecimalMark::kUnknown) return times.mark();
  if (!times.point && sample.of_all.mark() != DecimalMark::kUnknown) return sample.of_all.mark();
  if (!times.dotted.empty() && (times.point || (separator == ';' && times.whole))) {
    throw Fault(doubt_about_mark(times.dotted));
  }
  const bool hinted = separator == ';' && !sample.of_all.point && sample.of_all.dotted.empty();
  return hinted ? DecimalMark::kComma : DecimalMark::kUnknown;
}

// A spreadsheet that loses a column's format shows days since 1900.
void refuse_serial_days(const std::vector<std::string>& starts, DecimalMark mark) {
  constexpr size_t kPlacesForSeconds = 5;
  const auto fine = [](const std::string& field) {
    const size_t point = field.find_last_of(".,");
    return point != std::string::npos && field.size() - point > kPlacesForSeconds;
  };
  const auto serial = [&](const std::string& field) {
    const Rational days = parse_seconds(with_decimal_point(field, mark)).value_or(0);
    const Rational first = parse_seconds(with_decimal_point(starts[0], mark)).value_or(0);
    return days > 30'000 && days < 60'000 && days < first + 2 && days > first - 2;
  };
  if (starts.size() > 1 && std::ranges::all_of(starts, serial) &&
      std::ranges::any_of(starts, fine)) {
    throw Fault("starts such as " + starts[0] +
                " look like a spreadsheet's serial dates; format that column as date and time");
  }
}

// Numbers that are read as seconds, but may well be something else.
void doubt_numbers(TableLayout& layout, const std::vector<std::string>& starts) {
  const Roles& roles = layout.roles;
  const auto all_starts = [&](const auto& fits) {
    return !starts.empty() && std::ranges::all_of(starts, [&](const std::string& field) {
      const auto seconds = parse_seconds(with_decimal_point(field, layout.decimal_mark));
      return seconds &&
             fits(*seconds * roles.units[kStart].numerator / roles.units[kStart].denominator);
    });
  };
  const bool numeric = all_starts([](const Rational&) { return true; });
  for (const Role role : {kStart, kEnd, kDuration}) {
    if (!roles.has(role) || !roles.units[role].unknown || (!numeric && role != kDuration)) continue;
    layout.doubts.emplace_back(
        kUnknownUnit,
        "the unit of " + shown(layout.headings[roles.columns[role]]) + " is not known");
  }
  constexpr int64_t kYears = 100'000'000;
  constexpr size_t kLongFraction = 8;
  if (all_starts([](const Rational& start) { return start > kYears; })) {
    layout.doubts.emplace_back(
        kUnknownUnit, "the starts look like times since 1970; write them as dates and times");
  } else if (starts.size() > 1 && all_starts([](const Rational& start) { return start < 1; }) &&
             std::ranges::max(starts, {}, &std::string::size).size() >= kLongFraction) {
    layout.doubts.emplace_back(
        kUnknownUnit,
        "the starts look like a spreadsheet's fractions of a day; format that column as a time");
  }
}

std::optional<Rational> seconds_in(const TableLayout& layout, Role role, const std::string& field,
                                   const Rational& epoch) {
  if (const auto count = parse_seconds(with_decimal_point(field, layout.decimal_mark))) {
    return layout.roles.units[role].seconds(*count, epoch);
  }
  if (role == kDuration) return parse_elapsed(field);
  const std::optional<Stamp> stamp = parse_stamp(field);
  return stamp ? std::optional(stamp->time) : std::nullopt;
}

// Whether the rows are a detector's events rather than stages. Stages last whole epochs, or else
// each ends where another starts.
bool are_detections(const TableLayout& layout, const Sample& sample, const Rational& epoch) {
  const Role extent = layout.roles.has(kEnd) ? kEnd : kDuration;
  std::set<Rational> starts;
  std::vector<Rational> ends;
  size_t fractional = 0;
  for (size_t i = 0; i < sample.extents.size(); ++i) {
    const auto start = seconds_in(layout, kStart, sample.starts[i], epoch);
    const auto other = seconds_in(layout, extent, sample.extents[i], epoch);
    if (!start || !other) return false;
    const Rational length = extent == kEnd ? modulo_day(*other - *start) : *other;
    starts.insert(*start);
    ends.push_back(*start + length);
    const Rational excess = length - (length / epoch + Rational(1, 2)).floor() * epoch;
    const bool whole = length == 0 || (length > epoch / 2 && excess <= 1 && excess >= -1);
    if (!whole && length < 4 * epoch) ++fractional;
  }
  const size_t followed = std::ranges::count_if(ends, [&](const Rational& end) {
    const auto next = starts.lower_bound(end - Rational(1, 10));
    return next != starts.end() && *next <= end + Rational(1, 10);
  });
  // Epochs of another length are all alike, and a detector measures what it finds.
  const bool measured = layout.headings.size() > 3 ||
                        std::set(sample.extents.begin(), sample.extents.end()).size() > 1;
  return measured && (ends.size() > 1 || layout.headings.size() > 3) &&
         2 * fractional > ends.size() && 3 * followed < ends.size();
}

void check_unnamed_epochs(const std::vector<std::string>& epochs) {
  const auto first = static_cast<size_t>(!epochs.empty() && epochs[0] == "1");
  for (size_t i = 0; i < epochs.size(); ++i) {
    if (epochs[i] == std::to_string(first + i)) continue;
    throw Fault("its first column has no heading, and does not count the epochs; give it one");
  }
}

// Finds a form that was typed beside the table. A true column of subjects has no blank fields, so
// one that has, beyond a column with no heading, is part of a form.
void find_form(TableLayout& layout, const Sample& sample) {
  const size_t subject = layout.roles.columns[kSubject];
  if (subject == kNoColumn || std::ranges::count(sample.subjects, "") == 0) return;
  const size_t last =
      std::max(layout.time_column(), layout.roles.has(kLabel) ? layout.roles.columns[kLabel] : 0);
  for (size_t column = last + 1; column < subject; ++column) {
    if (layout.headings[column].empty()) return layout.cut_off_form(column);
  }
}

}  // namespace

void learn_from_rows(TableLayout& layout, std::string_view head, const ImportOptions& options) {
  const Sample sample = take_sample(layout, head);
  Roles& roles = layout.roles;
  layout.decimal_mark = options.decimal_mark != DecimalMark::kUnknown
                            ? options.decimal_mark
                            : find_decimal_mark(sample, layout.separator);
  layout.comma_guessed = options.decimal_mark == DecimalMark::kUnknown &&
                         layout.decimal_mark == DecimalMark::kComma && !sample.of_times.comma &&
                         !sample.of_all.comma;
  if (!layout.exported) {
    refuse_serial_days(sample.starts, layout.decimal_mark);
    doubt_numbers(layout, sample.starts);
  }
  if (roles.has(kEpoch) && layout.headings[roles.columns[kEpoch]].empty())
    check_unnamed_epochs(sample.epochs);
  if (roles.labels_are_stages() && !roles.label_chosen && roles.has(kStart) &&
      are_detections(layout, sample, options.epoch_length())) {
    layout.doubts.emplace_back(
        kUnlabelledRows,
        "the column " + shown(layout.headings[roles.stages]) + " became an attribute",
        std::string(kDetectionLabel));
    layout.fixed_label = kDetectionLabel;
    roles.columns[kLabel] = kNoColumn;
  }
  find_form(layout, sample);
  const std::vector<std::string>& subjects = sample.subjects;
  if (roles.subject_doubtful && roles.has(kSubject) &&
      std::set(subjects.begin(), subjects.end()).size() == subjects.size()) {
    layout.event_ids = std::exchange(roles.columns[kSubject], kNoColumn);
  }
  if (roles.has(kStart) && (sample.starts.empty() || !parse_stamp(sample.starts[0])))
    roles.columns[kDate] = kNoColumn;
  if (!roles.has(kStart) && !roles.has(kEnd)) roles.columns[kDate] = kNoColumn;
  if (std::ranges::count(sample.epochs, "0") > 0) layout.first_epoch = 0;
}

}  // namespace qel::formats
