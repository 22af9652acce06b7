// How a Draft reconciles the start that its file states with the recording's.
#include "runtime/base/fault.h"
#include "runtime/formats/night/draft.h"
#include "runtime/formats/night/editing.h"

namespace qel::formats {
namespace {

constexpr FindingKind kStartsDiffer = {
    "starts_differ", "files that state different starts for the same stretch of time",
    "The signal file's, or the first, was kept, and no event was moved. Correct the one that is "
    "wrong",
    Bearing::kClock};
constexpr FindingKind kStartTimeUnused = {
    "start_time_unused", "a stated start that differs from --start-time",
    "The file was believed. Limit the option with --start-time 'FILE-TEXT=TIME'; if the file is in "
    "UTC, import with --time-zone ZONE",
    Bearing::kClock};
constexpr FindingKind kDateOrderGuessed = {
    "date_order", "dates whose day and month were told apart only by the change at midnight",
    "Import with --date-order dmy or --date-order mdy", Bearing::kClock};

bool within_a_second(const Rational& a, const Rational& b) { return modulo_day(a - b + 1) <= 2; }

// De-identified files often have midnight in place of their start time.
bool is_withheld(const StartTime& start) { return start.time_of_day == 0 && !start.day; }

}  // namespace

bool Draft::state_start(std::string_view text, DateOrder order) {
  const std::optional<ZonedStart> start = parse_zoned_start(text, order);
  if (!start) return false;
  part_.recording.start = start->time;
  own_zone_ = start->zone;
  return true;
}

void Draft::note_scan(const ZonedStart& start) {
  part_.scanned = start;
  if (part_.recording.start && !start_is_scanned_) return;
  part_.recording.start = start.time;
  own_zone_ = start.zone;
  start_is_scanned_ = true;
}

void Draft::shift(const Rational& seconds) { shift_times(part_.recording, seconds); }

// With the date and the zone that the title or the options give it.
ZonedStart Draft::completed(ZonedStart start) {
  const std::optional<StartTime>& given = options_.start_time;
  if (!start.time.day) start.time.day = conventions.date.day(options_.date_order);
  if (!start.time.day && given && within_a_second(given->time_of_day, start.time.time_of_day)) {
    start.time.day = given->day;
  }
  if (!options_.time_zone || !start.time.day) return start;
  part_.summary.used_flags.insert("--time-zone");
  if (start.zone == 0) return start.on_clock(options_.time_zone->offset_at(start.wall()));
  if (!start.zone) start.zone = options_.time_zone->offsets_at_wall(start.wall()).first;
  return start;
}

// A file's seconds count from its own start, which need not be the recording's.
void Draft::count_from_known_start() {
  Recording& own = part_.recording;
  const ZonedStart known{*known_.start, origin.zone};
  // A table of scans is compared with itself, as a header's time may be disguised or local.
  const std::optional<ZonedStart> from = start_is_scanned_ ? origin.scanned : known;
  const ZonedStart& to = start_is_scanned_ ? *part_.scanned : *part_.start;
  if (!from || is_withheld(to.time)) return;
  const Lag lag = lag_between(*from, to, known_.stated_length);
  if (lag.dates_disagree) {
    part_.doubt(kDatesDisagree,
                "it starts at " + to_iso(to.time) + ", and the recording at " + to_iso(from->time));
  }
  if (lag.seconds == 0) return;
  const bool same_span = !start_is_scanned_ && own.stated_length && known_.stated_length &&
                         !conventions.has_header &&
                         *own.stated_length <= *known_.stated_length + kLongestEpoch &&
                         *own.stated_length >= *known_.stated_length - kLongestEpoch;
  if (same_span || conventions.keeps_origin || is_withheld(from->time)) {
    if (within_a_second(lag.seconds, 0)) return;
    part_.doubt(kStartsDiffer,
                "it starts at " + to_iso(to.time) + ", and the recording at " + to_iso(from->time));
    return;
  }
  // A start that is stated to the second is that of a recording that began within it.
  const bool rounded =
      to.time.time_of_day == to.time.time_of_day.floor() && lag.seconds < 0 && lag.seconds > -1;
  if (rounded && !conventions.has_header) return;
  if (to.zone.has_value() != from->zone.has_value() &&
      to.zone.value_or(from->zone.value_or(1)) == 0) {
    part_.doubt(kUtcTimes, "its start and the recording's differ, and only one is in UTC");
  }
  part_.lag = lag.seconds;
  shift(lag.seconds);
  for (Timing& timing : timings_) {
    if (auto* start = std::get_if<Rational>(&timing.start)) *start = *start + lag.seconds;
  }
  if (own.events.size() > timings_.size()) {
    part_.summary.oddities.add("files that start at another time than their recording, shifted",
                               file());
  }
}

void Draft::place_in_time() {
  using enum Part::StartSource;
  const std::optional<StartTime>& given = options_.start_time;
  if (part_.recording.start) {
    part_.start = completed({*part_.recording.start, own_zone_});
    part_.start_source = kStated;
    if (known_.start) count_from_known_start();
  } else if (given && !known_.start) {
    part_.start = completed({*given, options_.start_zone});
    part_.start_source = kOption;
  }
  std::optional<ZonedStart> start =
      known_.start ? ZonedStart{*known_.start, origin.zone} : part_.start;
  if (given && !within_a_second(given->time_of_day, start->time.time_of_day)) {
    part_.doubt(kStartTimeUnused, "the recording starts at " + to_iso(start->time) +
                                      (start->zone == 0 ? " UTC" : ""));
  }
  if (timings_.empty()) return;
  // The file's own start may have the offset or the date that the recording's lacks.
  if (known_.start && part_.start) {
    if (!start->zone && part_.start->zone != 0) start->zone = part_.start->zone;
    const StartTime origin_by_file = later_by(part_.start->time, -part_.lag);
    if (!start->time.day && origin_by_file.time_of_day == start->time.time_of_day) {
      start->time.day = origin_by_file.day;
    }
  }

  Timeline timeline{file(),
                    options_,
                    conventions.date_order,
                    start,
                    known_.stated_length ? known_.stated_length : part_.recording.stated_length,
                    conventions.date};
  timeline.place(timings_, part_.recording.findings);
  if (!timeline.by_clock) return;
  if (timeline.date_left_out) warn(kUnknownDateOrder);
  if (timeline.date_order_guessed)
    part_.doubt(kDateOrderGuessed, "its dates can be read either way");
  if (options_.time_zone && timeline.zones_known) part_.summary.used_flags.insert("--time-zone");
  if (!known_.start) part_.start = timeline.start;
  part_.by_clock = true;
  part_.clock_origin = timeline.start->time.time_of_day;
  part_.clock_change = timeline.change;
  zones_known_ = timeline.zones_known;
}

}  // namespace qel::formats
