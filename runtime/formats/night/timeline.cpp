#include "runtime/formats/night/timeline.h"

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <set>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/night/stamps.h"

namespace qel::formats {
namespace {

constexpr FindingKind kTwelveHourClock = {
    "twelve_hour_clock", "times that look like a 12-hour clock's, with no AM or PM",
    "They were read as one night's. For a recording by day, import with --start-time "
    "'FILE-TEXT=TIME', on the 24-hour clock",
    Bearing::kEvents};
constexpr FindingKind kStudyDate = {
    "study_date", "a date that does not change at midnight",
    "It was taken for the date of the evening. If it is each row's own, join it to the time in one "
    "column",
    Bearing::kClock};
constexpr FindingKind kSeveralDays = {
    "several_days", "clock times with no date, in a recording of more than a day",
    "The day of each was taken from the order of the rows. Add a column of dates to be sure",
    Bearing::kEvents};
constexpr FindingKind kElapsedTimes = {
    "elapsed_times", "clock times that begin at 00:00:00, long after the stated start",
    "If they count from the start, import with --column 'start=HEADING[elapsed]', and the same "
    "for an end",
    Bearing::kEvents};

// The moment with this time of day in [earliest, earliest + 24 h).
Rational next_at(const Rational& time_of_day, const Rational& earliest) {
  return earliest + on_dial(time_of_day - earliest, kSecondsPerDay);
}

// How long before the start a time may lie: half of what the recording leaves of the day.
Rational lead_of(const Rational& length) {
  return std::max((kSecondsPerDay - length) / 2, Rational());
}

// Counts seconds on the start's clock from some midnight: that of 1970-01-01, if a date is known.
class ClockPlacer {
 public:
  ClockPlacer(Timeline& timeline, std::span<Timing> timings, std::vector<Finding>& findings)
      : timeline_(timeline), timings_(timings), findings_(findings), stamps_(stamps_in(timings)) {}

  void place() {
    if (stamps_.empty() || is_stopwatch()) {
      place_as_elapsed();
      return;
    }
    timeline_.by_clock = true;
    settle_dates();
    settle_zone();
    for (Timing& timing : timings_) {
      if (const auto* stamp = std::get_if<Stamp>(&timing.start)) {
        rows_.push_back({&timing, dated_wall(*stamp), stamp->zone.has_value()});
      }
    }
    if (rows_.empty() && !timeline_.start) throw Fault("an end is a clock time, but no start is");
    timeline_.start ? adopt_origin() : choose_origin();
    place_undated();
    count_from_origin();
    find_written_change();
  }

 private:
  struct Row {
    Timing* timing;
    std::optional<Rational> wall;
    bool zoned = false;
  };

  void doubt(const FindingKind& kind, std::string_view seen) {
    findings_.emplace_back(kind, placed(timeline_.file, 0, seen));
  }

  // Whether the times are elapsed ones that look like clock times: an hour passes 24, or the date
  // is 1970-01-01, which MNE writes when it has none.
  bool is_stopwatch() const {
    const auto dated = [](const Stamp* stamp) { return stamp->date.given(); };
    if (std::ranges::none_of(stamps_, dated)) {
      return std::ranges::any_of(stamps_, [](const Stamp* s) { return s->time > kSecondsPerDay; });
    }
    return std::ranges::any_of(stamps_, [](const Stamp* s) { return s->date == Date{0, 0}; });
  }

  void place_as_elapsed() {
    const auto elapse = [](Time& time) {
      if (const auto* stamp = std::get_if<Stamp>(&time)) {
        time = stamp->time + stamp->date.day(DateOrder::kDayFirst).value_or(0) * kSecondsPerDay;
      }
    };
    for (Timing& timing : timings_) {
      elapse(timing.start);
      if (!timing.end) timing.end = std::get<Rational>(timing.start) + timing.duration;
      elapse(*timing.end);
    }
  }

  void settle_dates() {
    Date evening = timeline_.date;
    if (mend_twelve_hour_clock(timings_, timeline_)) {
      doubt(kTwelveHourClock, "no hour is 0 or above 12");
    } else if (const std::optional<Date> date = take_study_date(timings_)) {
      evening = *date;
      doubt(kStudyDate, "the date does not change at midnight");
    }
    if (std::ranges::any_of(stamps_, [](const Stamp* stamp) { return stamp->date.given(); })) {
      reading_ = read_dates(stamps_, timeline_);
    }
    timeline_.date_order_guessed = reading_.guessed;
    day_ = evening.day(timeline_.options.date_order);
    timeline_.date_left_out = !reading_.dates_known || (evening.given() && !day_);
    if (timeline_.start && !timeline_.start->time.day) timeline_.start->time.day = day_;
  }

  std::optional<Rational> dated_wall(const Stamp& stamp) const {
    const std::optional<int32_t> day = stamp.date.day(reading_.order);
    return day ? std::optional(stamp.time + *day * kSecondsPerDay) : std::nullopt;
  }

  // Finds the offset of the start's clock, and puts each time with an offset on that clock.
  void settle_zone() {
    const Stamp* first = nullptr;
    std::optional<Rational> instant;
    for (const Stamp* stamp : stamps_) {
      const std::optional<Rational> wall = stamp->zone ? dated_wall(*stamp) : std::nullopt;
      if (wall && (!instant || *wall - *stamp->zone < *instant)) {
        instant = *wall - *stamp->zone;
        first = stamp;
      }
      if (first == nullptr && stamp->zone) first = stamp;
    }
    std::optional<ZonedStart>& start = timeline_.start;
    if (first == nullptr) {
      if (start && start->zone == 0 && !timeline_.options.time_zone) {
        doubt(kUtcTimes, "the start is in UTC, and the rows have no offset");
      }
      return;
    }
    const std::optional<TimeZone>& place = timeline_.options.time_zone;
    const int32_t written =
        *first->zone == 0 && place && instant ? place->offset_at(*instant) : *first->zone;
    if (start && start->zone == 0 && written != 0) start = start->on_clock(written);
    zone_ = start && start->zone ? *start->zone : written;
    utc_beside_local_ = start && !start->zone && written == 0 && !(place && instant);
    if (start && !utc_beside_local_) start->zone = zone_;
    timeline_.zones_known = true;
    for (Stamp* stamp : stamps_) {
      if (!stamp->zone) continue;
      stamp->time = stamp->time + (*zone_ - *stamp->zone);
      if (!stamp->date.given()) stamp->time = modulo_day(stamp->time);
    }
  }

  std::optional<Rational> earliest_dated() const {
    std::optional<Rational> earliest;
    for (const Row& row : rows_) {
      if (row.wall && (!earliest || *row.wall < *earliest)) earliest = row.wall;
    }
    return earliest;
  }

  void adopt_origin() {
    StartTime& start = timeline_.start->time;
    origin_ = timeline_.start->wall();
    const std::optional<Rational> earliest = earliest_dated();
    if (!earliest) return;
    const bool comparable = start.day && reading_.dates_known;
    if (comparable && *earliest > origin_ - kHalfDay && *earliest < origin_ + kLongestStudy) return;
    if (comparable) doubt(kDatesDisagree, "its dates are far from the start, " + to_iso(start));
    const Rational lead = timeline_.length ? lead_of(*timeline_.length) : kUsualLead;
    origin_ = modulo_day(start.time_of_day);
    origin_ = *earliest + lead - modulo_day(*earliest + lead - origin_);
    if (!start.day && reading_.dates_known) start.day = later_by({0, 0}, origin_).day;
  }

  // The first row, which with no dates is the one after the longest pause of the day.
  void choose_origin() {
    const std::optional<Rational> earliest = earliest_dated();
    if (std::ranges::all_of(rows_, [](const Row& row) { return row.wall.has_value(); })) {
      origin_ = *earliest;
    } else {
      const std::vector<Arc> arcs = arcs_of(rows_);
      const Opening pause = widest_of(openings_among(arcs, kSecondsPerDay));
      origin_ = pause.end;
      if (const auto steps = steps_in_order(arcs, kSecondsPerDay, kHalfDay);
          steps && pause.length < kUsualLead) {
        Rational time = origin_ = arcs[0].start;
        for (const Rational& step : *steps) origin_ = std::min(origin_, time = time + step);
      }
      origin_ = earliest ? *earliest - modulo_day(*earliest - origin_)
                         : modulo_day(origin_) + day_.value_or(0) * kSecondsPerDay;
    }
    timeline_.start = {later_by({0, 0}, origin_), zone_};
    if (earliest ? !reading_.dates_known : !day_) timeline_.start->time.day.reset();
  }

  static std::vector<Arc> arcs_of(std::span<const Row> rows) {
    std::vector<Arc> arcs;
    arcs.reserve(rows.size());
    for (const Row& row : rows) arcs.push_back(arc_of(*row.timing, kSecondsPerDay));
    return arcs;
  }

  // Rows that come shortly before the start are before it, unless they run on from the others.
  Rational lead_among(std::vector<Arc> arcs) const {
    if (timeline_.length) return lead_of(*timeline_.length);
    for (Arc& arc : arcs) arc.start = arc.start - origin_;
    const std::vector<Opening> openings = openings_among(arcs, kSecondsPerDay);
    Opening cut{openings[0].end >= kSecondsPerDay - kUsualLead ? Rational(-1) : openings[0].length,
                kSecondsPerDay};
    for (const Opening& opening : openings) {
      if (opening.end >= kSecondsPerDay - kUsualLead && opening.length > cut.length) cut = opening;
    }
    return kSecondsPerDay - cut.end;
  }

  // The runs of rows that may each be in order of time: the whole file, or each label's.
  static std::vector<std::span<Row>> sequences_in(std::span<Row> rows) {
    if (steps_in_order(arcs_of(rows), kSecondsPerDay, kUsualLead)) return {rows};
    std::vector<std::span<Row>> groups;
    std::set<uint32_t> seen;
    for (size_t first = 0, last = 0; first < rows.size(); first = last) {
      const uint32_t label = rows[first].timing->label;
      if (!seen.insert(label).second) return {rows};
      while (last < rows.size() && rows[last].timing->label == label) ++last;
      groups.push_back(rows.subspan(first, last - first));
    }
    return groups;
  }

  // Each lies within a day of the start, unless the rows are in order and go on for longer.
  void place_undated() {
    std::vector<Row> undated;
    std::ranges::copy_if(rows_, std::back_inserter(undated), [](const Row& r) { return !r.wall; });
    if (undated.empty()) return;
    const std::vector<Arc> all = arcs_of(undated);
    const Rational earliest = origin_ - lead_among(all);
    for (size_t i = 0; i < undated.size(); ++i) undated[i].wall = next_at(all[i].start, earliest);
    const std::optional<Rational>& length = timeline_.length;
    if (!length || *length > kSecondsPerDay) {
      const std::vector<std::span<Row>> sequences = sequences_in(undated);
      bool moved = false;
      for (const std::span<Row> sequence : sequences) moved |= follow_order(sequence);
      const bool steady = steps_in_order(all, kSecondsPerDay, kUsualLead).has_value();
      if (!steady && (moved || (length && *length > kSecondsPerDay + kSecondsPerHour))) {
        doubt(kSeveralDays, "its rows are far apart, or out of order");
      }
    }
    const Row& first = *std::ranges::min_element(undated, {}, &Row::wall);
    if (modulo_day(*first.wall) == 0 && *first.wall > origin_ + kJustBefore &&
        !std::get<Stamp>(first.timing->start).has_half) {
      doubt(kElapsedTimes, "the recording starts at " + to_iso(timeline_.start->time));
    }
    auto next = undated.begin();
    for (Row& row : rows_) {
      if (!row.wall) row.wall = next++->wall;
    }
  }

  // Returns whether that moved a row to a later day.
  bool follow_order(std::span<Row> rows) const {
    const auto steps = steps_in_order(arcs_of(rows), kSecondsPerDay, kHalfDay);
    if (!steps || steps->empty()) return false;
    std::vector<Rational> walls = {*rows[0].wall};
    // A first row that seemed to come last is just before the start.
    if (walls[0] > origin_ + kSecondsPerDay - kUsualLead && *rows.back().wall < walls[0]) {
      walls[0] = walls[0] - kSecondsPerDay;
    }
    for (const Rational& step : *steps) walls.push_back(walls.back() + step);
    if (timeline_.length && walls.back() > origin_ + *timeline_.length + kUsualLead) return false;
    bool moved = false;
    for (size_t i = 0; i < rows.size(); ++i) {
      moved |= walls[i] > *rows[i].wall;
      rows[i].wall = walls[i];
    }
    return moved;
  }

  // The seconds from the origin to a time on the wall clock. If the clock shows that time twice,
  // this takes the earlier, unless that is before `after`.
  Rational elapsed_at(const Rational& wall, const std::optional<Rational>& after) {
    const TimeZone::Offsets offsets = place_->offsets_at_wall(wall);
    Rational first = wall - origin_ - (offsets.first - *zone_);
    if (offsets.first == offsets.second) return first;
    shown_twice_ = true;
    return after && first < *after ? first + (offsets.first - offsets.second) : first;
  }

  void count_from_origin() {
    const bool dated = timeline_.start->time.day.has_value();
    if (timeline_.options.time_zone && dated) {
      place_ = &*timeline_.options.time_zone;
      if (!zone_) zone_ = timeline_.start->zone.value_or(place_->offsets_at_wall(origin_).first);
      timeline_.zones_known = true;
    }
    std::optional<Rational> previous;
    size_t steps_back = 0;
    for (const Row& row : rows_) {
      const bool as_written = place_ == nullptr || row.zoned;
      const Rational start = as_written ? *row.wall - origin_ : elapsed_at(*row.wall, previous);
      if (row.zoned) written_.emplace_back(start, *std::get<Stamp>(row.timing->start).zone);
      if (previous && start < *previous) ++steps_back;
      previous = start - kJustBefore;
      place_end(*row.timing, start, *row.wall);
      row.timing->start = start;
    }
    if (shown_twice_ && steps_back > 0) {
      doubt(kClockChange, "the clock shows an hour twice, and rows out of order do not tell which");
    }
    for (Timing& timing : timings_) {
      const Rational& start = std::get<Rational>(timing.start);
      place_end(timing, start, origin_ + start);
    }
    const auto soon = [](const auto& row) {
      return row.first >= 0 && row.first < kSecondsPerHour / 2;
    };
    if (utc_beside_local_ && (written_.empty() || !soon(std::ranges::min(written_)))) {
      doubt(kUtcTimes, "the rows are in UTC, and the start has no offset");
    }
  }

  void place_end(Timing& timing, const Rational& start, const Rational& start_wall) {
    if (!timing.end) timing.end = start + timing.duration;
    const auto* stamp = std::get_if<Stamp>(&*timing.end);
    if (stamp == nullptr) return;
    const bool by_place = place_ != nullptr && !stamp->zone;
    Rational wall = dated_wall(*stamp).value_or(next_at(stamp->time, start_wall - kJustBefore));
    if (by_place && !stamp->date.given() && wall > start_wall + kSecondsPerDay - kSecondsPerHour) {
      const TimeZone::Offsets offsets = place_->offsets_at_wall(wall - kSecondsPerDay);
      if (offsets.first != offsets.second) wall = wall - kSecondsPerDay;
    }
    const Rational end = by_place ? elapsed_at(wall, start) : wall - origin_;
    if (stamp->zone) written_.emplace_back(end, *stamp->zone);
    timing.end = end;
  }

  // Between the last time with the old offset and the first with the new, most places change
  // their clocks at 02:00 by the winter's.
  void find_written_change() {
    // Rows that are all in UTC say nothing of the wall clock.
    if (std::ranges::all_of(written_, [](const auto& row) { return row.second == 0; })) return;
    std::ranges::sort(written_);
    const auto changed = std::ranges::find_if(written_, [&](const auto& row) {
      return row.second != *zone_ && std::abs(row.second - *zone_) <= kSecondsPerHour;
    });
    if (changed == written_.end()) return;
    const int32_t by = changed->second - *zone_;
    const Rational before = changed == written_.begin() ? Rational() : (changed - 1)->first;
    const Rational usual =
        next_at(2 * kSecondsPerHour + std::max(-by, 0), origin_ + before) - origin_;
    timeline_.change = {usual > before ? std::min(usual, changed->first) : changed->first, by};
  }

  Timeline& timeline_;
  std::span<Timing> timings_;
  std::vector<Finding>& findings_;
  std::vector<Stamp*> stamps_;  // until the timings are overwritten
  std::vector<Row> rows_;
  DateReading reading_;
  std::optional<int32_t> day_;  // of the evening, where the rows have no dates of their own
  std::optional<int32_t> zone_;
  const TimeZone* place_ = nullptr;
  std::vector<std::pair<Rational, int32_t>> written_;  // times with their offsets
  Rational origin_;
  bool utc_beside_local_ = false;
  bool shown_twice_ = false;
};

}  // namespace

void Timeline::place(std::span<Timing> timings, std::vector<Finding>& findings) {
  try {
    ClockPlacer(*this, timings, findings).place();
  } catch (const Fault& fault) {
    fail_at(file, timings[0].line, fault.what());
  }
}

std::optional<ZonedStart> parse_zoned_start(std::string_view text, DateOrder order) {
  const std::optional<StartTime> time = parse_start_time(text, order);
  return time ? std::optional(ZonedStart{*time, parse_stamp(text)->zone}) : std::nullopt;
}

Lag lag_between(const ZonedStart& from, const ZonedStart& to,
                const std::optional<Rational>& length) {
  const ZonedStart same_clock = from.zone && to.zone ? to.on_clock(*from.zone) : to;
  const Rational exact = same_clock.wall() - from.wall();
  const bool dated = from.time.day && to.time.day;
  if (dated && exact > (length ? 0 : kUsualLead - kHalfDay) - kHalfDay &&
      exact < (length ? *length + kHalfDay : kLongestStudy)) {
    return {exact};
  }
  return {next_at(exact, length ? -std::max(lead_of(*length), Rational(kJustBefore)) : -kHalfDay),
          dated};
}

}  // namespace qel::formats
