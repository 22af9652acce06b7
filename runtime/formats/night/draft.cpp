#include "runtime/formats/night/draft.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/labelling.h"
#include "runtime/formats/night/recording_rows.h"
#include "runtime/formats/night/repeats.h"
#include "runtime/formats/night/stages.h"

namespace qel::formats {
namespace {

constexpr FindingKind kBeforeStart = {
    "events_before_start", "events before the start, which were left out",
    "If the recording began earlier, correct its start, or import with --start-time "
    "'FILE-TEXT=TIME'",
    Bearing::kEvents, true};
constexpr FindingKind kOpenEnd = {
    "open_end", "a last row that lasts until an end that no file states",
    "It was given one epoch. Import the signal file too, which has the length", Bearing::kLabel,
    true};

// Gives how the event is closed, which for a point is at both ends.
Closed checked_ends(const Rational& start, const Rational& end, Closed closed) {
  check_time(start);
  check_time(end);
  const auto order = start <=> end;
  if (std::is_gt(order)) {
    throw Fault(fmt::format("negative duration: the event starts at {} and ends at {}",
                            start.to_string(), end.to_string()));
  }
  if (std::is_lt(order)) return closed;
  if (closed == Closed::kNeither || closed == Closed::kRight) {
    throw Fault("the interval is empty: a point is closed at both ends");
  }
  return Closed::kBoth;
}

// A program that knows an event only when it is over may stamp it then.
void take_stamps_as_ends(Part& part) {
  for (Event& event : part.recording.events) {
    if (part.spellings[event.label].stage ||
        part.recording.labels[event.label] == kRecordingLabel) {
      continue;
    }
    event.end = std::exchange(event.start, event.start - (event.end - event.start));
  }
  part.summary.used_flags.insert("--stamps-are-ends");
}

}  // namespace

void cut_at_zero(Part& part) {
  std::vector<Event>& events = part.recording.events;
  if (std::ranges::none_of(events, [](const Event& event) { return event.start < 0; })) return;
  std::vector<bool> gone(events.size());
  for (size_t i = 0; i < events.size(); ++i) {
    Event& event = events[i];
    if (event.start >= 0) continue;
    const bool holds_end = event.closed == Closed::kRight || event.closed == Closed::kBoth;
    gone[i] = event.end < 0 || (event.end == 0 && !holds_end);
    event.start = 0;
    event.closed = holds_end ? Closed::kBoth : Closed::kLeft;
    if (gone[i]) {
      part.summary.oddities.add("events that lie wholly before 0, left out", part.file);
    } else {
      part.summary.oddities.add("events that start before 0, cut at 0", part.file);
    }
  }
  if (const auto lost = std::ranges::count(gone, true); lost > 0) {
    part.doubt(kBeforeStart, fmt::format("{} events that lie wholly before 0 were left out", lost));
  }
  remove_events(part.recording, gone);
}

void Part::doubt(const FindingKind& kind, std::string_view seen, std::string about) {
  Finding finding(kind, placed(file, 0, seen), std::move(about));
  if (std::ranges::count(recording.findings, finding) == 0) {
    recording.findings.push_back(std::move(finding));
  }
}

void check_time(const Rational& seconds) {
  const auto fits = [](const Rational& time) {
    constexpr int64_t kMostTicks = kCellLimit / 4;
    return !time.is_big() && time.numerator() < kMostTicks && time.numerator() > -kMostTicks &&
           time.denominator() < kMostTicks;
  };
  if (!fits(seconds) && !fits(seconds.reduced())) {
    throw Fault("the time " + shown(seconds.to_string()) + " is too large or too finely divided");
  }
}

Draft::Draft(std::string file, const ImportOptions& options, const Vocabulary& vocabulary,
             const Recording& known)
    : options_(options),
      vocabulary_(vocabulary),
      known_(known),
      part_{.file = std::move(file), .options = &options} {
  constexpr size_t kUsualNames = 28;
  spellings_.reserve(kUsualNames);
  texts_.reserve(kUsualNames);
  part_.spellings.reserve(kUsualNames);
  part_.recording.texts.reserve(kUsualNames);
  for (const std::string_view name : {"channel", "nadir", "baseline", "drop"}) text(name);
}

const std::optional<StartTime>& Draft::start() const {
  if (known_.start) return known_.start;
  return part_.recording.start ? part_.recording.start : options_.start_time;
}

void Draft::expect(size_t events) {
  constexpr size_t kAttributesPerEvent = 2;
  part_.recording.events.reserve(events);
  part_.recording.attributes.reserve(kAttributesPerEvent * events);
}

uint32_t Draft::spelling(std::string_view label) {
  if (const auto found = spellings_.find(label); found != spellings_.end()) return found->second;
  if (label.empty()) throw Fault("the event has no label");
  if (label.size() > kLongestName) {
    throw Fault(fmt::format("the label is past the limit of {} bytes", kLongestName));
  }
  if (spellings_.size() == kMostLabels) {
    fail_at(file(), 0, fmt::format("a recording is past the limit of {} labels", kMostLabels));
  }
  part_.spellings.push_back({.text = std::string(label)});
  return spellings_.emplace(label, spellings_.size()).first->second;
}

uint32_t Draft::text(std::string_view text) {
  if (const auto found = texts_.find(text); found != texts_.end()) return found->second;
  text_bytes_ += text.size() + 2 * sizeof(std::string);
  if (text_bytes_ > kMostTextBytes) {
    fail_at(
        file(), 0,
        fmt::format("a recording is past the limit of {} MiB of text", kMostTextBytes / kMebibyte));
  }
  part_.recording.texts.emplace_back(text);
  return texts_.emplace(text, texts_.size()).first->second;
}

Event& Draft::new_event() {
  if (part_.recording.events.size() == kMostEvents) {
    fail_at(file(), 0, fmt::format("a recording is past the limit of {} events", kMostEvents));
  }
  return part_.recording.events.emplace_back();
}

void Draft::add(std::string_view label, const Rational& start, const Rational& end, Closed closed) {
  closed = checked_ends(start, end, closed);
  const uint32_t number = spelling(label);
  Event& event = new_event();
  event.start = start;
  event.end = end;
  event.label = number;
  event.closed = closed;
}

void Draft::add(std::string_view label, Timing timing, Closed closed) {
  if (const auto* start = std::get_if<Rational>(&timing.start)) {
    if (!timing.end) timing.end = *start + timing.duration;
    if (const auto* end = std::get_if<Rational>(&*timing.end)) {
      add(label, *start, *end, closed);
      return;
    }
  }
  if (timing.duration < 0) throw Fault("negative duration " + timing.duration.to_string());
  timing.label = spelling(label);
  new_event() = {0, 0, timing.label, closed};
  timed_events_.push_back(part_.recording.events.size() - 1);
  timings_.push_back(std::move(timing));
}

void Draft::is_a_stage() {
  part_.spellings[part_.recording.events.back().label].among_stages = true;
}

void Draft::is_no_stage() {
  uint32_t& label = part_.recording.events.back().label;
  const std::string text = part_.spellings[label].text;
  label = spelling('\0' + text);  // as the same text may be a stage in another column
  part_.spellings[label] = {.text = text, .as_written = true};
}

void Draft::lasts_until_next() { open_events_.push_back(part_.recording.events.size() - 1); }

void Draft::attach_number(uint32_t name, Rational number) {
  Recording& recording = part_.recording;
  if (recording.attributes.size() == kMostAttributes) {
    fail_at(file(), 0,
            fmt::format("a recording is past the limit of {} attribute values", kMostAttributes));
  }
  const auto event = static_cast<uint32_t>(recording.events.size() - 1);
  recording.attributes.push_back({event, name, Attribute::kNumber, std::move(number)});
}

void Draft::attach_text(uint32_t name, std::string_view text) {
  if (is_missing(text)) return;
  attach_number(name, {});
  // A label's events mostly share their channel, and comparing is quicker than hashing.
  uint32_t& usual = part_.spellings[part_.recording.events.back().label].last_text;
  if (part_.recording.texts[usual] != text) usual = this->text(text);
  part_.recording.attributes.back().text = usual;
}

void Draft::attach(uint32_t name, std::string_view field) {
  if (std::optional<Rational> number = parse_quantity(field)) {
    attach_number(name, std::move(*number));
  } else {
    attach_text(name, field);
  }
}

void Draft::attach_saturation(std::optional<Rational> nadir, std::optional<Rational> baseline,
                              std::optional<Rational> drop) {
  if (nadir && baseline && !drop) drop = *baseline - *nadir;
  if (nadir && drop && !baseline) baseline = *nadir + *drop;
  if (baseline && drop && !nadir) nadir = *baseline - *drop;
  if (nadir && !nadir->is_big()) attach_number(kNadirName, *nadir);
  if (baseline && !baseline->is_big()) attach_number(kBaselineName, *baseline);
  if (drop && !drop->is_big()) attach_number(kDropName, *drop);
}

void Draft::settle_placed_events() {
  for (size_t i = 0; i < timings_.size(); ++i) {
    Event& event = part_.recording.events[timed_events_[i]];
    event.start = std::get<Rational>(timings_[i].start);
    event.end = std::get<Rational>(timings_[i].end.value_or(event.start));
    try {
      event.closed = checked_ends(event.start, event.end, event.closed);
    } catch (const Fault& fault) {
      const bool within_hour = event.end < event.start && event.end > event.start - kSecondsPerHour;
      fail_at(
          file(), timings_[i].line,
          fault.what() +
              std::string(within_hour ? "; if the clocks were put back, pass --time-zone" : ""));
    }
  }
}

void Draft::end_open_events() {
  std::vector<Event>& events = part_.recording.events;
  const std::optional<Rational>& length =
      known_.stated_length ? known_.stated_length : part_.recording.stated_length;
  for (const uint32_t open : open_events_) {
    Event& event = events[open];
    if (open + 1 < events.size()) {
      event.end = events[open + 1].start;
    } else if (length) {
      event.end = std::max(*length, event.start);
    } else {
      event.end = event.start + options_.epoch_length();
      part_.doubt(kOpenEnd, "the last row was given one epoch",
                  part_.recording.labels[event.label]);
    }
    event.closed = Closed::kLeft;
    event.closed = checked_ends(event.start, event.end, event.closed);
  }
}

Part Draft::finish() && {
  try {
    place_in_time();
    settle_placed_events();
    label_spellings(part_, conventions, options_, vocabulary_);
    end_open_events();
    if (!conventions.exported) refine_labels(part_, conventions, options_, vocabulary_);
    if (options_.stamps_are_ends && !conventions.has_ends) take_stamps_as_ends(part_);
    if (!conventions.scorer.empty()) choose_scorer(part_, conventions.scorer, options_);
    if (part_.by_clock && !zones_known_) doubt_clock_jump(part_, options_);
    extend_stages(part_, conventions.stage_ends, options_);
    if (!conventions.exported) {
      join_stages(part_, conventions.stage_ends);
      if (!options_.split_channels) join_channel_copies(part_);
    }
    part_.by_epoch = conventions.by_epoch;
    cut_at_zero(part_);
    for (uint32_t label = 0; label < part_.spellings.size(); ++label) {
      if (part_.recording.labels[label] != kRecordingLabel) continue;
      take_recording_rows(part_, label, options_.date_order);
    }
    if (part_.start) part_.recording.start = part_.start->time;
    keep_source_texts(part_);
  } catch (const Fault& fault) {
    fail_at(file(), 0, fault.what());
  }
  return std::move(part_);
}

}  // namespace qel::formats
