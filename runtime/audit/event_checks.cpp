#include "runtime/audit/event_checks.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/audit/families.h"
#include "runtime/vocabulary/words.h"

namespace qel::audit {
namespace {

constexpr FindingKind kDoubledEvents = {
    "doubled_events", "events that seem to be scored twice",
    "Each is counted twice. If there are two scorings, import with --prefer or --scorer; if two "
    "nights, with --column session=HEADING",
    Bearing::kCount, true};
constexpr FindingKind kEventsInGap = {
    "events_in_gap", "events in a gap, where nothing was recorded",
    "They are counted, and their time is not. Check that they count time as the recording does, "
    "or narrow them with `starting recording`",
    Bearing::kLabel};
constexpr FindingKind kEventsPastEnd = {
    "events_past_end", "events long after the stated end",
    "They may be a day late, or in another unit: see --start-time, --date-order and --column",
    Bearing::kEvents};
constexpr FindingKind kImplausibleLength = {
    "implausible_length", "an implausible length for a scored night",
    "The times may be in another unit, or of several nights: name the unit, as in --column "
    "'start=HEADING[ms]', or the nights, with --column session=HEADING",
    Bearing::kEvents};
constexpr FindingKind kUnknownBreathingEvent = {
    "unknown_breathing_event", "a label that looks like a breathing event and was not recognised",
    "No index counts it. Import with --labels FILE to say what it is", Bearing::kBreathing, true};

constexpr int64_t kHour = 3600;

// A scorer marks only one of these at a time, so two that overlap are suspect.
bool is_apnea_or_hypopnea(const LabelTraits& label) {
  return label.family == kBreathing && label.name != "RERA";
}

// Events that repeat the one before them, exactly or for most of their length.
struct Repeats {
  explicit Repeats(Ranges events) : all(events.size()) {
    for (size_t i = 1; i < events.size(); ++i) {
      const CellRange a = events[i - 1];
      const CellRange b = events[i];
      if (b.start >= a.end) continue;
      const Cell shared = std::min(a.end, b.end) - b.start;
      if (2 * shared <= std::max(a.end - a.start, b.end - b.start)) continue;
      if (exact + near == 0) first = b.start;
      ++(a == b ? exact : near);
    }
  }

  // One scorer's events overlap now and then; two scorers' do so all night.
  bool are_many() const { return (exact + near) >= 2 && 10 * (exact + near) >= all; }

  size_t all = 0;
  size_t exact = 0;
  size_t near = 0;
  Cell first = 0;
};

void check_doubles(const Night& night, std::vector<Symptom>& symptoms) {
  const auto add = [&](std::string_view about, std::string_view what, const Repeats& repeats) {
    symptoms.push_back({&kDoubledEvents, about,
                        fmt::format("{} of {} {}, the first at {}", repeats.exact + repeats.near,
                                    repeats.all, what, night.time(repeats.first))});
  };
  std::vector<CellRange> breathing;
  for (const Night::Label& label : night.labels) {
    const LabelTraits& traits = *label.traits;
    if (is_apnea_or_hypopnea(traits)) {
      breathing.insert(breathing.end(), label.events.begin(), label.events.end());
    } else if (traits.family != kStages && label.events.size() > label.stretches.size() &&
               (!traits.by_channel || !traits.family.empty())) {
      const Repeats repeats(label.events);
      if (repeats.exact > 0 || (!traits.family.empty() && repeats.are_many())) {
        add(traits.name, traits.name, repeats);
      }
    }
  }
  std::ranges::sort(breathing, {}, &CellRange::start);
  const Repeats repeats(breathing);
  if (repeats.exact > 0 || repeats.are_many()) add(kBreathing, "apneas and hypopneas", repeats);
}

void check_gaps(const Night& night, std::vector<Symptom>& symptoms) {
  const Ranges recorded = night.recorded;
  if (recorded.size() == 1 && recorded[0].start == 0 && recorded[0].end >= night.end) return;
  const auto in_gap = [&](CellRange event) {
    const auto next = std::ranges::upper_bound(recorded, event.start, {}, &CellRange::end);
    return next == recorded.end() || next->start >= event.end;
  };
  for (const Night::Label& label : night.labels) {
    if (label.traits->name == "UNSCORED") continue;
    const auto first = std::ranges::find_if(label.events, in_gap);
    if (first == label.events.end()) continue;
    symptoms.push_back(
        {&kEventsInGap, label.traits->name,
         fmt::format("{} {}, the first at {}", std::ranges::count_if(label.events, in_gap),
                     label.traits->name, night.time(first->start))});
  }
}

void check_length(const Night& night, std::vector<Symptom>& symptoms) {
  constexpr int64_t kLongestStudy = 100 * kHour;
  bool scored = false;
  Cell last_start = 0;
  for (const Night::Label& label : night.labels) {
    if (label.traits->family.empty() || label.traits->name == "UNSCORED") continue;
    scored = true;
    last_start = std::max(last_start, label.events.back().start);
  }
  if (!scored) return;
  if (night.stated_end && last_start > *night.stated_end + night.cells(kHour / 2)) {
    symptoms.push_back({&kEventsPastEnd,
                        {},
                        fmt::format("the last starts at {}, and the stated end is {}",
                                    night.time(last_start), night.time(*night.stated_end))});
  } else if (night.end > night.cells(kLongestStudy)) {
    symptoms.push_back(
        {&kImplausibleLength, {}, fmt::format("{} hours", night.end / night.cells(kHour))});
  }
}

}  // namespace

void check_events(const Night& night, std::vector<Symptom>& symptoms) {
  check_doubles(night, symptoms);
  check_gaps(night, symptoms);
  check_length(night, symptoms);
  for (const Night::Label& label : night.labels) {
    if (!label.traits->sounds_like_breathing) continue;
    symptoms.push_back({&kUnknownBreathingEvent, {}, shown(label.traits->name)});
  }
}

}  // namespace qel::audit
