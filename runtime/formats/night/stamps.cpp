#include "runtime/formats/night/stamps.h"

#include <algorithm>
#include <utility>

#include "runtime/base/fault.h"

namespace qel::formats {
namespace {

using DayRange = std::pair<int32_t, int32_t>;

// The first and last day, if every date can be read in this order.
std::optional<DayRange> day_range(std::span<Stamp* const> stamps, DateOrder order) {
  DayRange range(INT32_MAX, INT32_MIN);
  for (const Stamp* stamp : stamps) {
    if (!stamp->date.given()) continue;
    const std::optional<int32_t> day = stamp->date.day(order);
    if (!day) return std::nullopt;
    range = {std::min(range.first, *day), std::max(range.second, *day)};
  }
  return range;
}

bool lies_in_recording(const DayRange& days, const Timeline& timeline) {
  if (!timeline.start || !timeline.start->time.day) return false;
  const StartTime& start = timeline.start->time;
  const StartTime end = later_by(
      start, std::min(timeline.length.value_or(kLongestStudy), Rational(400 * kSecondsPerDay)));
  return days.first >= *start.day - 1 && days.second <= *end.day + 1;
}

std::vector<Arc> arcs_in(std::span<const Timing> timings, int64_t period) {
  std::vector<Arc> arcs;
  for (const Timing& timing : timings) {
    if (std::holds_alternative<Stamp>(timing.start)) arcs.push_back(arc_of(timing, period));
  }
  return arcs;
}

// On a 12-hour dial the night runs on from 12:59 to 1:00, and has its ends somewhere else.
bool runs_past_one_oclock(std::span<const Arc> arcs, Opening& widest) {
  const std::vector<Opening> openings = openings_among(arcs, kHalfDay);
  widest = widest_of(openings);
  const auto first = std::ranges::find_if(
      openings, [](const Opening& opening) { return opening.end >= kSecondsPerHour; });
  if (first == openings.end()) return false;
  const bool ordered = steps_in_order(arcs, kHalfDay, 4 * kSecondsPerHour).has_value();
  if (widest.length > first->length && widest.length >= 2 * kSecondsPerHour) {
    return ordered || first->length <= kSecondsPerHour;
  }
  if (!ordered || first->length > kJustBefore || steps_in_order(arcs, kSecondsPerDay, kHalfDay)) {
    return false;
  }
  widest.end = on_dial(arcs[0].start, kHalfDay);
  return true;
}

// Whether some times lie outside the recording on a 24-hour clock, and none on a 12-hour one.
bool fits_only_by_halves(std::span<const Arc> arcs, const Timeline& timeline) {
  if (!timeline.start) return false;
  const Rational first = timeline.start->time.time_of_day - kJustBefore;
  const auto all_within = [&](int64_t period, const Rational& length) {
    return std::ranges::all_of(arcs, [&](const Arc& arc) {
      return on_dial(arc.start - first, period) <= length + 2 * kJustBefore;
    });
  };
  if (timeline.length) {
    return *timeline.length < kHalfDay && all_within(kHalfDay, *timeline.length) &&
           !all_within(kSecondsPerDay, *timeline.length);
  }
  // With no length, the sign is a first row just twelve hours after the start.
  return first >= kHalfDay &&
         std::ranges::any_of(arcs,
                             [&](const Arc& arc) {
                               return on_dial(arc.start - first - kHalfDay, kSecondsPerDay) <=
                                      2 * kJustBefore;
                             }) &&
         std::ranges::none_of(arcs, [&](const Arc& arc) {
           const Rational after = on_dial(arc.start - first, kSecondsPerDay);
           return after > kHalfDay - kSecondsPerHour && after < kHalfDay;
         });
}

}  // namespace

std::vector<Stamp*> stamps_in(std::span<Timing> timings) {
  std::vector<Stamp*> stamps;
  stamps.reserve(timings.size());
  for (Timing& timing : timings) {
    if (auto* start = std::get_if<Stamp>(&timing.start)) stamps.push_back(start);
    if (auto* end = timing.end ? std::get_if<Stamp>(&*timing.end) : nullptr) stamps.push_back(end);
  }
  return stamps;
}

Arc arc_of(const Timing& timing, int64_t period) {
  const Rational& start = std::get<Stamp>(timing.start).time;
  const auto* end = timing.end ? std::get_if<Stamp>(&*timing.end) : nullptr;
  if (end == nullptr) return {start, timing.duration};
  return {start,
          std::max(on_dial(end->time - start + kJustBefore, period) - kJustBefore, Rational())};
}

std::optional<Date> take_study_date(std::span<Timing> timings) {
  if (!std::ranges::all_of(timings, &Timing::date_apart)) return std::nullopt;
  const Date date = std::get<Stamp>(timings[0].start).date;
  bool steps_back = false;
  for (size_t i = 1; i < timings.size(); ++i) {
    const Stamp& stamp = std::get<Stamp>(timings[i].start);
    if (stamp.date != date) return std::nullopt;
    steps_back |= stamp.time + kHalfDay < std::get<Stamp>(timings[i - 1].start).time;
  }
  const std::vector<Opening> openings =
      openings_among(arcs_in(timings, kSecondsPerDay), kSecondsPerDay);
  const Opening widest = widest_of(openings);
  if (widest.end == openings[0].end || widest.length <= (steps_back ? kUsualLead : kHalfDay)) {
    return std::nullopt;
  }
  for (Timing& timing : timings) std::get<Stamp>(timing.start).date = {};
  return date;
}

bool mend_twelve_hour_clock(std::span<Timing> timings, const Timeline& timeline) {
  const std::vector<Stamp*> stamps = stamps_in(timings);
  const auto may_be_either = [](const Stamp* stamp) {
    return !stamp->has_half && !stamp->zone && stamp->time >= kSecondsPerHour &&
           stamp->time < kHalfDay + kSecondsPerHour;
  };
  if (!std::ranges::all_of(stamps, may_be_either)) return false;
  const auto one_night = [&](DateOrder order) {
    const std::optional<DayRange> days = day_range(stamps, order);
    return days && int64_t{days->second} - days->first <= 1;
  };
  const std::vector<Arc> arcs = arcs_in(timings, kHalfDay);
  if (arcs.empty() || (!one_night(DateOrder::kDayFirst) && !one_night(DateOrder::kMonthFirst))) {
    return false;
  }
  Opening widest;
  if (!runs_past_one_oclock(arcs, widest) && !fits_only_by_halves(arcs, timeline)) return false;
  // A night that starts from 6:00 to 11:59 starts in the evening.
  const Rational first = timeline.start ? timeline.start->time.time_of_day - kJustBefore
                                        : widest.end + (widest.end >= kHalfDay / 2 ? kHalfDay : 0);
  for (Timing& timing : timings) {
    Rational earliest = first;
    for (Time* time : {&timing.start, timing.end ? &*timing.end : nullptr}) {
      auto* stamp = std::get_if<Stamp>(time);
      if (stamp == nullptr) continue;
      earliest = earliest + on_dial(stamp->time - earliest, kHalfDay);
      *stamp = {.time = modulo_day(earliest)};
    }
  }
  return true;
}

DateReading read_dates(std::span<Stamp* const> stamps, const Timeline& timeline) {
  if (const DateOrder order = timeline.options.date_order; order != DateOrder::kUnknown) {
    if (!day_range(stamps, order)) throw Fault("the dates from here on do not fit --date-order");
    return {order};
  }
  const auto by_day = day_range(stamps, DateOrder::kDayFirst);
  const auto by_month = day_range(stamps, DateOrder::kMonthFirst);
  if (!by_day && !by_month) throw Fault("some dates have the day first, and others the month");
  if (!by_day) return {DateOrder::kMonthFirst};
  if (!by_month || by_day == by_month) return {DateOrder::kDayFirst};
  const bool day_fits = lies_in_recording(*by_day, timeline);
  if (day_fits != lies_in_recording(*by_month, timeline)) {
    return {day_fits ? DateOrder::kDayFirst : DateOrder::kMonthFirst};
  }
  if (timeline.usual_order != DateOrder::kUnknown) return {timeline.usual_order};
  const int32_t days = by_day->second - by_day->first;
  const int32_t days_by_month = by_month->second - by_month->first;
  if (days == 0) return {.dates_known = false};
  if (std::min(days, days_by_month) != 1) {
    throw Fault("day and month cannot be told apart; pass --date-order dmy or --date-order mdy");
  }
  return {.order = days == 1 ? DateOrder::kDayFirst : DateOrder::kMonthFirst, .guessed = true};
}

}  // namespace qel::formats
