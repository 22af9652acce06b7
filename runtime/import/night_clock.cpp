#include "runtime/import/night_clock.h"

#include <algorithm>
#include <string>
#include <vector>

#include "runtime/formats/night/editing.h"
#include "runtime/vocabulary/identity.h"

namespace qel::importing {
namespace {

using formats::Part;
using formats::ZonedStart;

constexpr FindingKind kNoStartTime = {
    "no_start_time", "clock times and no stated start",
    "Time 0 is the first event's clock time. Import the signal file too, or with --start-time "
    "'FILE-TEXT=TIME'",
    Bearing::kLength};
constexpr FindingKind kUnalignedFiles = {
    "unaligned_files",
    "one file by the clock and another that counts from a start which none states",
    "They were taken to begin together. Import the signal file too, or with --start-time "
    "'FILE-TEXT=TIME'",
    Bearing::kEvents};
constexpr FindingKind kUtcClock = {
    "utc_clock", "a start in UTC, which was taken for the wall clock",
    "Import with --time-zone ZONE, such as America/New_York; with --time-zone UTC if it is local "
    "time that was only marked as UTC",
    Bearing::kClock};
constexpr FindingKind kHypnogramStart = {
    "hypnogram_start", "a list of stages that is shorter than the recording, and may begin later",
    "It was taken to start with the recording. Import with --hypnogram-offset lights-off, or "
    "--hypnogram-offset 'FILE-TEXT=TIME'",
    Bearing::kStages};

Rational reach_of(const Recording& recording) {
  Rational reach;
  for (const Event& event : recording.events) {
    if (event.end > reach) reach = event.end;
  }
  return reach;
}

// The part whose start is the recording's.
template <class SomePart>
SomePart* leading_part(std::span<SomePart> parts) {
  SomePart* leader = nullptr;
  for (SomePart& part : parts) {
    if (part.start && (leader == nullptr || part.start_source > leader->start_source))
      leader = &part;
  }
  return leader;
}

// Each part starts with its own first event. The one that leaves the night shortest came first.
ZonedStart earliest_guess(std::span<const Part> parts) {
  std::vector<std::pair<ZonedStart, Rational>> spans;
  for (const Part& part : parts) {
    if (part.start) spans.emplace_back(*part.start, reach_of(part.recording));
  }
  const bool dated =
      std::ranges::all_of(spans, [](const auto& span) { return span.first.time.day.has_value(); });
  const auto length_from = [&](const auto& first) {
    Rational length;
    for (const auto& [start, reach] : spans) {
      const Rational lag =
          (start.zone && first.first.zone ? start.on_clock(*first.first.zone) : start).wall() -
          first.first.wall();
      length = std::max(length, dated ? -lag : formats::modulo_day(lag) + reach);
    }
    return length;
  };
  return std::ranges::min(spans, {}, length_from).first;
}

std::optional<Rational> lights_off_in(std::span<const Part> parts) {
  std::optional<Rational> first;
  for (const Part& part : parts) {
    const Recording& own = part.recording;
    if (std::ranges::count(own.labels, "LIGHTS_OFF") == 0) continue;
    for (const Event& event : own.events) {
      if (own.labels[event.label] == "LIGHTS_OFF" && (!first || event.start < *first))
        first = event.start;
    }
  }
  return first;
}

void doubt_hypnogram(Part& part, const Recording& recording, std::span<const Part> parts) {
  constexpr int64_t kUsualShortfall = 600;
  const Rational epoch = part.options->epoch_length();
  const std::vector<Event>& events = part.recording.events;
  if (std::ranges::min(events, {}, &Event::start).start > 0) return;
  const Rational length = reach_of(part.recording);
  const std::optional<Rational> lights_off = lights_off_in(parts);
  const auto sleeps_early = [&](const Event& event) {
    return is_sleep_stage(part.recording.labels[event.label]) && event.end < *lights_off;
  };
  if (lights_off && *lights_off > 2 * epoch &&
      (recording.stated_length ? *lights_off + length <= *recording.stated_length + epoch
                               : std::ranges::any_of(events, sleeps_early))) {
    part.doubt(kHypnogramStart, "it lasts " + length.to_string() + " s, and the lights go off at " +
                                    lights_off->to_string() + " s");
  } else if (recording.stated_length && length + kUsualShortfall <= *recording.stated_length) {
    part.doubt(kHypnogramStart, "it covers " + length.to_string() + " of " +
                                    recording.stated_length->to_string() + " s");
  }
}

std::optional<Rational> seconds_to(const formats::HypnogramOffset& offset,
                                   const Recording& recording, std::span<const Part> parts) {
  if (offset.seconds) return offset.seconds;
  if (!offset.time_of_day) return lights_off_in(parts);
  if (!recording.start) return std::nullopt;
  return formats::lag_between({*recording.start}, {{*offset.time_of_day}}, recording.stated_length)
      .seconds;
}

}  // namespace

std::optional<NightStart> better_start(std::span<const Part> parts,
                                       const std::vector<bool>& fixed) {
  const Part* const leader = leading_part(parts);
  if (leader == nullptr || parts.size() < 2) return std::nullopt;
  const auto guessed = std::ranges::count_if(parts, [](const Part& part) {
    return part.start && part.start_source == Part::StartSource::kFirstEvent;
  });
  if (leader->start_source == Part::StartSource::kFirstEvent) {
    return guessed > 1 ? std::optional(NightStart{earliest_guess(parts), leader->start_source})
                       : std::nullopt;
  }
  const bool any_fixed = std::ranges::count(fixed, true) > 0;
  Rational lag;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (fixed[i] || !any_fixed) lag = std::min(lag, parts[i].lag);
  }
  const auto lacked_it = [&](const Part& part) {
    return part.by_clock && part.start && part.start_source < leader->start_source;
  };
  if (lag == 0 && std::ranges::none_of(parts, lacked_it)) return std::nullopt;
  NightStart better{*leader->start, leader->start_source, leader->scanned};
  better.start.time = formats::later_by(better.start.time, lag);
  if (better.scanned) better.scanned->time = formats::later_by(better.scanned->time, lag);
  return better;
}

void settle_start(Recording& recording, std::span<Part> parts) {
  Part* const leader = leading_part(parts);
  if (leader == nullptr) return;
  if (!recording.start) recording.start = leader->start->time;
  if (leader->start->zone == 0 && !leader->options->time_zone) {
    leader->doubt(kUtcClock, "it starts at " + formats::to_iso(leader->start->time) + " UTC");
  }
  if (leader->start_source != Part::StartSource::kFirstEvent) return;
  const auto other = std::ranges::find_if(parts, [](const Part& part) {
    return !part.by_clock && !part.recording.events.empty() && !part.options->hypnogram_offset;
  });
  if (other == parts.end()) {
    // Most questions are not warned of this finding, yet it affects every time that is printed. So
    // the import warns too.
    leader->summary.warnings.add(
        "no start time is stated, so time 0 is the first event's clock time", leader->file);
    leader->doubt(kNoStartTime, "its first event is at " + formats::to_iso(*recording.start));
  } else {
    leader->doubt(kUnalignedFiles, "it is by the clock, and " + other->file + " is not");
  }
}

void align_hypnograms(const Recording& recording, std::span<Part> parts) {
  for (Part& part : parts) {
    const std::optional<formats::HypnogramOffset>& offset = part.options->hypnogram_offset;
    if ((!offset && !part.by_epoch) || part.by_clock || part.stored ||
        part.recording.events.empty() ||
        std::ranges::none_of(part.spellings, &Part::Spelling::stage)) {
      continue;
    }
    // A file that states its own start or length is where it belongs.
    if (part.start_source == Part::StartSource::kStated && !(offset && offset->scoped)) continue;
    if (!offset) {
      if (parts.size() > 1) doubt_hypnogram(part, recording, parts);
      continue;
    }
    const bool only_stages = !part.recording.stated_length &&
                             std::ranges::all_of(part.spellings, &Part::Spelling::stage);
    if (!part.by_epoch && !offset->scoped &&
        !(only_stages && std::ranges::min(part.recording.events, {}, &Event::start).start == 0))
      continue;
    const std::optional<Rational> seconds = seconds_to(*offset, recording, parts);
    if (!seconds) {
      part.doubt(kHypnogramStart,
                 std::string("--hypnogram-offset needs ") +
                     (offset->time_of_day ? "a start time" : "a mark for lights off"));
      continue;
    }
    part.summary.used_flags.insert("--hypnogram-offset");
    formats::shift_times(part.recording, *seconds);
    formats::cut_at_zero(part);
  }
}

void note_clock_change(Recording& recording, std::span<const Part> parts) {
  std::optional<formats::ClockChange> change;
  for (const Part& part : parts) {
    if (!change) change = part.clock_change;
  }
  const Part* const leader = leading_part(parts);
  if (leader != nullptr && leader->options->time_zone && recording.start->day) {
    const formats::TimeZone& place = *leader->options->time_zone;
    const Rational wall = ZonedStart{*recording.start}.wall();
    const int32_t zone = leader->start->zone.value_or(place.offsets_at_wall(wall).first);
    const std::optional<int64_t> next = place.next_change(wall - zone);
    Rational end = recording.stated_length.value_or(0);
    for (const Part& part : parts) end = std::max(end, reach_of(part.recording));
    if (next && zone == place.offset_at(wall - zone) && *next - (wall - zone) <= end) {
      change = {*next - (wall - zone), place.offset_at(*next) - zone};
    }
  }
  if (!change) return;
  formats::set_covariate(recording, std::string(kClockChangeAt), change->at);
  formats::set_covariate(recording, std::string(kClockChangeBy), Rational(change->by));
}

}  // namespace qel::importing
