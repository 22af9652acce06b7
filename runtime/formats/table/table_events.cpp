#include "runtime/formats/table/table_events.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/night/labelling.h"
#include "runtime/formats/night/repeats.h"

namespace qel::formats {
namespace {

constexpr FindingKind kRowsLeftOut = {
    "rows_left_out", "rows that were left out",
    "Correct them. If the labels are in another column, import with --column label=HEADING",
    Bearing::kEvents, true};
constexpr FindingKind kStagesInSomeRows = {
    "stages_in_some_rows", "a column of stages that was read only in rows with no event",
    "If each row is an epoch, number them in a column headed epoch, and import with --column "
    "start=",
    Bearing::kStages, true};

Closed parse_closed(std::string_view field) {
  if (field == "left" || is_missing(field)) return Closed::kLeft;
  const std::string word = lower(field);
  for (const Closed closed : {Closed::kLeft, Closed::kBoth, Closed::kRight, Closed::kNeither}) {
    if (word == name_of(closed)) return closed;
  }
  throw Fault("closed is " + shown(field) + ", not left, right, both or neither");
}

Conventions::StageEnds stage_ends_in(const TableLayout& layout) {
  using enum Conventions::StageEnds;
  if (layout.bids) return kWhereverLacking;
  const bool has_ends = layout.roles.has(kEnd) || layout.roles.has(kDuration);
  return layout.plain && has_ends ? kAsWritten : kIfAllLackOne;
}

}  // namespace

TableEvents::TableEvents(const TableLayout& layout, Draft& draft)
    : layout_(layout),
      draft_(draft),
      epoch_(layout.epoch.value_or(draft.options().epoch_length())) {
  const Roles& roles = layout.roles;
  set_conventions();
  if (!layout.start.empty()) draft.state_start(layout.start, draft.options().date_order);
  for (const Finding& doubt : layout.doubts) {
    draft.recording().findings.emplace_back(doubt).detail = placed(draft.file(), 0, doubt.detail);
  }
  if (roles.has(kEpoch) && draft.options().epoch.value_or(epoch_) != epoch_) {
    draft.doubt_file(kOptionOverruled,
                     "against --epoch, its epochs last " + epoch_.to_string() + " s");
  }
  for (const auto& attribute : layout.attributes) {
    attribute_names_.push_back(draft.text(attribute.name));
  }
  for (const Role role : {kStart, kEnd, kDuration, kEpoch, kLabel}) {
    if (roles.has(role)) needed_fields_ = std::max(needed_fields_, roles.columns[role] + 1);
  }
  for (const Role role : {kStart, kEnd, kDuration}) {
    const TimeUnit& unit = roles.units[role];
    in_seconds_ &= unit.numerator == unit.denominator && !unit.epochs;
  }
  in_seconds_ &= layout.decimal_mark != DecimalMark::kComma;
  has_saturation_ = roles.has(kNadir) || roles.has(kBaseline) || roles.has(kDrop);
}

void TableEvents::set_conventions() {
  const Roles& roles = layout_.roles;
  Conventions& conventions = draft_.conventions;
  conventions.stage_ends = stage_ends_in(layout_);
  conventions.all_stages =
      roles.has(kLabel) && Heading(layout_.headings[roles.columns[kLabel]]).names_stages();
  if (roles.has(kLabel)) conventions.label_column = layout_.headings[roles.columns[kLabel]];
  conventions.recording_rows = true;
  conventions.exported = layout_.exported;
  conventions.by_epoch = roles.has(kEpoch);
  conventions.has_ends = roles.has(kEnd);
  conventions.date = layout_.date;
  if (roles.stages != kNoColumn && roles.has(kLabel) && !roles.labels_are_stages()) {
    conventions.other_stage_column = layout_.headings[roles.stages];
  }
  for (const auto& attribute : layout_.attributes) {
    const bool named =
        layout_.exported && attribute.name == kScorerAttribute && !draft_.options().scorers.empty();
    if (attribute.column == roles.scorer || named) conventions.scorer = attribute.name;
    if (is_one_of(key_of(attribute.name), {"type", "subtype", "eventtype", "kind", "class",
                                           "classification", "instance", "apneatype"})) {
      conventions.type_attributes.push_back(attribute.name);
    }
  }
}

void TableEvents::add(RowReader& row) {
  try {
    if (!layout_.is_filler(row.fields())) add_event(row.fields(), row.line());
  } catch (const Fault& fault) {
    // Under --skip-bad, a table of many subjects loses only the bad row. Any other fails whole.
    if (!draft_.options().skip_bad || !layout_.roles.has(kSubject)) {
      fail_at(draft_.file(), row.line(), fault.what());
    }
    draft_.summary().skip(placed(draft_.file(), row.line(), fault.what()));
    draft_.doubt_file(kRowsLeftOut, "--skip-bad went past some");
  }
}

void TableEvents::check_width(Fields fields) const {
  const size_t width = layout_.headings.size();
  const bool too_wide = layout_.form_column == kNoColumn && fields.size() > width &&
                        !std::ranges::all_of(fields.subspan(width), std::ranges::empty);
  if (too_wide || fields.size() < needed_fields_) {
    throw Fault(
        fmt::format("the row has {} cells, but there are {} headings", fields.size(), width));
  }
}

// Empty if the row has none.
std::string_view TableEvents::label_of(Fields fields) {
  const std::string_view label = unguarded(field(fields, kLabel));
  if (layout_.exported) return label;
  if (label == "\"" && !draft_.recording().events.empty())
    return last_label_ = draft_.last_spelling();
  if (!is_missing(label)) return label;
  if (!layout_.fixed_label.empty()) return layout_.fixed_label;
  if (!draft_.conventions.all_stages || layout_.bids) return {};
  // An epoch with no stage is still an epoch.
  return label.empty() && layout_.roles.has(kEpoch) ? "UNSCORED" : label;
}

void TableEvents::add_event(Fields fields, size_t line) {
  if (fields.size() != layout_.headings.size()) check_width(fields);
  std::string_view label = label_of(fields);
  if (layout_.event_ids != kNoColumn) check_event_id(field_at(fields, layout_.event_ids));
  bool of_stage_column = false;
  if (!draft_.conventions.other_stage_column.empty()) {
    const std::string_view stage = field_at(fields, layout_.roles.stages);
    if (layout_.roles.has(kEpoch)) return add_beside_stage(label, fields, line);
    if (!is_missing(stage)) {
      of_stage_column = label.empty();
      if (label.empty()) label = stage;
      (label == stage ? stages_as_labels_ : stages_beside_labels_) = true;
    }
  }
  if (layout_.bids && (label.empty() || is_missing(field(fields, kStart)))) {
    draft_.summary().oddities.add("rows with no label or no onset, left out", draft_.file());
    draft_.doubt_file(kRowsLeftOut, "some have no label or no onset");
    return;
  }
  const Closed closed = parse_closed(field(fields, kClosed));
  if (!in_seconds_ || !add_in_seconds(label, fields, closed)) {
    draft_.add(label, timing(fields, line), closed);
  }
  if (of_stage_column) draft_.is_a_stage();
  attach(fields);
}

// In a table by epoch, the column of stages alone gives the stage.
void TableEvents::add_beside_stage(std::string_view label, Fields fields, size_t line) {
  const Timing when = timing(fields, line);
  std::string_view stage = field_at(fields, layout_.roles.stages);
  const bool unstaged = is_missing(stage);
  const auto stage_named = [&](std::string_view word) {
    return label_among_stages(word, draft_.conventions, draft_.options(), draft_.vocabulary())
        .value_or("");
  };
  const std::string named = label.empty() || unstaged ? "" : stage_named(label);
  const bool only_stage = label.empty() || label == stage ||
                          (is_stage(named) && (named == label || named == stage_named(stage)));
  if (only_stage) {
    draft_.add(stage.empty() ? "UNSCORED" : stage, when);
    draft_.is_a_stage();
    stages_as_labels_ = true;
    epoch_stages_[std::get<Rational>(when.start)].clear();
  } else {
    draft_.add(label, when);
    if (is_stage(named)) draft_.is_no_stage();
    if (!unstaged) epoch_stages_.try_emplace(std::get<Rational>(when.start), stage);
  }
  attach(fields);
}

void TableEvents::check_event_id(std::string_view id) {
  if (id.empty() || event_ids_.try_emplace(std::string(id)).second) return;
  const std::string& heading = layout_.headings[layout_.event_ids];
  throw Fault(
      fmt::format("{0} {1} comes again, so it may name a subject; pass --column subject={0} or "
                  "--column subject=",
                  heading, shown(id)));
}

void TableEvents::finish() {
  if (stages_as_labels_ && stages_beside_labels_) {
    draft_.doubt_file(
        kStagesInSomeRows,
        "the column " + shown(draft_.conventions.other_stage_column) +
            " gives a stage only in rows with no other label; elsewhere it is an attribute");
  }
  // A list of events may just say in which stage each lies, but then it skips epochs.
  const bool all_epochs = epoch_stages_.size() > 1 && !layout_.roles.has(kDuration) &&
                          epoch_stages_.rbegin()->first - epoch_stages_.begin()->first ==
                              epoch_ * (std::ssize(epoch_stages_) - 1);
  try {
    for (const auto& [start, stage] : epoch_stages_) {
      if (stage.empty() || !(stages_as_labels_ || all_epochs)) continue;
      draft_.add(stage, start, start + epoch_);
      draft_.is_a_stage();
    }
  } catch (const Fault& fault) {
    fail_at(draft_.file(), 0, fault.what());
  }
  if (met_epoch_zero_) draft_.shift(epoch_);
}

// A quick path for the usual row, whose times are plain seconds. False for any other.
bool TableEvents::add_in_seconds(std::string_view label, Fields fields, Closed closed) {
  const auto parse = layout_.exported ? parse_exported_seconds : parse_seconds;
  const bool has_end = layout_.roles.has(kEnd);
  std::optional<Rational> start = parse(field(fields, kStart));
  if (!start) return false;
  std::optional<Rational> other = parse(field(fields, has_end ? kEnd : kDuration));
  if (!other) return false;
  if (!has_end) *other = *start + *other;
  draft_.add(label, *start, *other, closed);
  return true;
}

Timing TableEvents::timing(Fields fields, size_t line) {
  Timing timing{.line = line};
  if (layout_.roles.has(kStart)) {
    timing.start = time(kStart, fields);
    add_date(timing.start, fields, timing);
  } else if (layout_.roles.has(kEpoch)) {
    const Rational number = std::get<Rational>(time(kEpoch, fields));
    met_epoch_zero_ |= number == 0 && layout_.first_epoch == 1;
    timing.start = (number - layout_.first_epoch) * epoch_;
    timing.duration = epoch_;
  } else {
    timing.end = time(kEnd, fields);
    add_date(*timing.end, fields, timing);
    timing.start = start_from_end(timing, fields);
    timing.date_apart = false;
    return timing;
  }
  if (!is_missing(field(fields, kEnd))) {
    timing.end = time(kEnd, fields);
  } else if (!is_missing(field(fields, kDuration))) {
    timing.duration = std::get<Rational>(time(kDuration, fields));
  }
  return timing;
}

void TableEvents::add_date(Time& time, Fields fields, Timing& timing) const {
  auto* stamp = std::get_if<Stamp>(&time);
  const std::string_view date = field(fields, kDate);
  if (stamp == nullptr || stamp->date.given() || is_missing(date)) return;
  const std::optional<Date> day = parse_date(date);
  if (!day) throw Fault("the date is " + shown(date) + ", which is not a date");
  stamp->date = *day;
  timing.date_apart = true;
}

Time TableEvents::start_from_end(const Timing& timing, Fields fields) {
  if (!layout_.roles.has(kDuration)) return std::exchange(last_end_, *timing.end);
  Time start = *timing.end;
  if (is_missing(field(fields, kDuration))) return start;
  const Rational duration = std::get<Rational>(time(kDuration, fields));
  auto* stamp = std::get_if<Stamp>(&start);
  if (stamp == nullptr) return std::get<Rational>(start) - duration;
  stamp->time = stamp->date.given() ? stamp->time - duration : modulo_day(stamp->time - duration);
  return start;
}

// Only a start or an end can be a clock time.
Time TableEvents::time(Role role, Fields fields) const {
  const std::string_view text = unguarded(field(fields, role));
  if (text.empty()) throw Fault(fmt::format("the {} is missing", kRoleNames[role]));
  const TimeUnit& unit = layout_.roles.units[role];
  if (const std::optional<Rational> count = number(text)) {
    return role == kEpoch ? *count : unit.seconds(*count, epoch_);
  }
  if (role == kDuration || (unit.elapsed && role != kEpoch)) {
    if (const std::optional<Rational> elapsed = parse_elapsed(text)) return *elapsed;
  } else if (role != kEpoch) {
    if (const std::optional<Stamp> stamp = parse_stamp(text)) return *stamp;
  }
  throw Fault(
      fmt::format("the {} is {}, which is not a number or a time", kRoleNames[role], shown(text)));
}

void TableEvents::check_guessed_comma(std::string_view field) const {
  if (layout_.comma_guessed && may_be_grouped(field, '.')) throw Fault(doubt_about_mark(field));
}

std::optional<Rational> TableEvents::number(std::string_view field) const {
  if (layout_.decimal_mark == DecimalMark::kUnknown && may_be_grouped(field, ',')) {
    throw Fault(doubt_about_mark(field));
  }
  check_guessed_comma(field);
  const std::string text = with_decimal_point(field, layout_.decimal_mark);
  return layout_.exported ? parse_exported_seconds(text) : parse_seconds(text);
}

void TableEvents::attach(Fields fields) {
  const DecimalMark mark = layout_.decimal_mark;
  for (size_t i = 0; i < attribute_names_.size(); ++i) {
    const TableLayout::AttributeColumn& attribute = layout_.attributes[i];
    const std::string_view text = field_at(fields, attribute.column);
    if (text.empty()) continue;
    if (!attribute.always_text) check_guessed_comma(text);
    // 327.20 is another code than 327.2, but 1.0 is how some programs write 1.
    const bool padded = attribute.of_codes && text.ends_with('0') &&
                        text.find('.') < text.size() - 2 && text.size() > 2;
    if (std::optional<Rational> value =
            attribute.always_text || padded ? std::nullopt : parse_quantity(text, mark)) {
      draft_.attach_number(attribute_names_[i], std::move(*value));
    } else {
      draft_.attach_text(attribute_names_[i], unguarded(text));
    }
  }
  if (!has_saturation_) return;
  const auto percentage = [&](Role role) {
    std::string_view text = field(fields, role);
    if (text.ends_with('%')) text = trim(text.substr(0, text.size() - 1));
    check_guessed_comma(text);
    std::optional<Rational> value = parse_quantity(text, mark);
    if (!value && !is_missing(text)) {
      draft_.summary().oddities.add("SpO2 values that are not numbers, left out", draft_.file());
    }
    return value;
  };
  draft_.attach_saturation(percentage(kNadir), percentage(kBaseline), percentage(kDrop));
}

void read_rows(TableFile& table, Draft& draft) {
  TableEvents events(table.layout(), draft);
  while (RowReader* row = table.next()) events.add(*row);
  events.finish();
  table.add_warnings(draft.summary().warnings);
}

}  // namespace qel::formats
