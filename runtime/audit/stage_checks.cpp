#include "runtime/audit/stage_checks.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/audit/families.h"
#include "runtime/vocabulary/words.h"

namespace qel::audit {
namespace {

constexpr FindingKind kOverlappingStages = {
    "overlapping_stages", "different stages at one time",
    "If there are two scorings, import with --prefer or --scorer; if two nights, with --column "
    "session=HEADING; otherwise check --epoch",
    Bearing::kStages};
constexpr FindingKind kUnscoredTime = {
    "unscored_time", "a long gap with no stage between scored epochs",
    "That time counts as neither sleep nor wake. If a stage was not understood, import with "
    "--stages or --labels; if the clock jumps, with --time-zone",
    Bearing::kStages, true};
constexpr FindingKind kShortHypnogram = {
    "short_hypnogram", "stages that cover less than half of the recording",
    "If the hypnogram starts after the recording, import with --hypnogram-offset; if its epochs "
    "are longer, with --epoch",
    Bearing::kStages, true};
constexpr FindingKind kEventsOutsideStages = {
    "events_outside_stages", "events far outside the stages",
    "The two may count time differently: see --start-time, --hypnogram-offset and --date-order",
    Bearing::kEvents};
constexpr FindingKind kTinyEpochs = {
    "tiny_epochs", "stages too short to be epochs",
    "The times may be epoch numbers, minutes or hours: name the unit, as in --column "
    "'start=HEADING[min]'",
    Bearing::kEvents};
constexpr FindingKind kUnknownStage = {
    "unknown_stage", "a label that looks like a stage and was not recognised",
    "It counts as neither sleep nor wake. Import with --labels FILE or --stages to say what it is",
    Bearing::kStages, true};

constexpr int64_t kMinute = 60;

Cell length_of(CellRange range) { return range.end - range.start; }

// How much of `range` the sorted, separate `others` hold.
Cell shared_length(CellRange range, Ranges others) {
  Cell shared = 0;
  for (auto other = std::ranges::upper_bound(others, range.start, {}, &CellRange::end);
       other != others.end() && other->start < range.end; ++other) {
    shared += std::min(range.end, other->end) - std::max(range.start, other->start);
  }
  return shared;
}

// "NREM" may lie over "N2": it says less, and nothing else.
bool contradict(std::string_view a, std::string_view b) {
  const auto includes = [](std::string_view coarse, std::string_view fine) {
    if (coarse == "SLEEP") return fine != "WAKE";
    if (coarse == "NREM") return is_one_of(fine, {"N1", "N2", "N3", "LIGHT_SLEEP"});
    return coarse == "LIGHT_SLEEP" && is_one_of(fine, {"N1", "N2"});
  };
  return !includes(a, b) && !includes(b, a);
}

class Hypnogram {
 public:
  Hypnogram(const Night& night, std::vector<Symptom>& symptoms)
      : night_(night), symptoms_(symptoms) {
    for (const Night::Label& label : night.labels) {
      if (label.traits->family != kStages || label.traits->name == "UNSCORED") continue;
      epochs_ += label.events.size();
      for (const CellRange range : label.stretches) bouts_.push_back({range, label.traits});
    }
    std::ranges::sort(bouts_, {}, [](const Bout& bout) { return bout.range.start; });
    for (const Bout& bout : bouts_) {
      if (staged_.empty() || staged_.back().end < bout.range.start) staged_.push_back(bout.range);
      staged_.back().end = std::max(staged_.back().end, bout.range.end);
    }
  }

  void check() {
    check_unknown_labels();
    if (staged_.empty()) return;
    check_overlaps();
    if (!check_epochs()) return;
    check_holes();
    check_coverage();
    check_events_outside();
  }

 private:
  struct Bout {
    CellRange range;
    const LabelTraits* stage;
  };

  CellRange extent() const { return {staged_.front().start, staged_.back().end}; }
  void add(const FindingKind& kind, std::string detail) {
    symptoms_.push_back({&kind, {}, std::move(detail)});
  }

  // A second's overlap is a writer's rounding.
  void check_overlaps() {
    const Bout* furthest = &bouts_.front();
    for (const Bout& bout : std::span(bouts_).subspan(1)) {
      const Cell overlap = std::min(bout.range.end, furthest->range.end) - bout.range.start;
      if (overlap > night_.cells(1) + 1 && contradict(furthest->stage->name, bout.stage->name)) {
        add(kOverlappingStages, fmt::format("{} and {} both hold at {}", furthest->stage->name,
                                            bout.stage->name, night_.time(bout.range.start)));
        return;
      }
      if (bout.range.end > furthest->range.end) furthest = &bout;
    }
  }

  // Whether the times look like seconds.
  bool check_epochs() {
    constexpr size_t kEnoughEpochs = 100;
    const Cell length = length_of(extent());
    if (epochs_ < kEnoughEpochs || length / static_cast<Cell>(epochs_) > night_.cells(1)) {
      return true;
    }
    add(kTinyEpochs, fmt::format("{} stages lie within {}", epochs_, night_.time(length)));
    return false;
  }

  void check_holes() {
    Cell total = 0;
    Cell longest = 0;
    Cell longest_from = 0;
    for (size_t i = 1; i < staged_.size(); ++i) {
      const Cell hole = shared_length({staged_[i - 1].end, staged_[i].start}, night_.recorded);
      total += hole;
      if (hole > longest) std::tie(longest, longest_from) = std::pair(hole, staged_[i - 1].end);
    }
    const bool mostly_holes = total >= night_.cells(kMinute) && 3 * total > length_of(extent());
    if (longest < night_.cells(15 * kMinute) && !mostly_holes) return;
    add(kUnscoredTime, fmt::format("{} in all, of which {} from {}", night_.time(total),
                                   night_.time(longest), night_.time(longest_from)));
  }

  // Looks for a hypnogram that covers less than half of the recording. UNSCORED epochs count as
  // covered, as they show that it was not misplaced.
  void check_coverage() {
    CellRange covered = extent();
    for (const Night::Label& label : night_.labels) {
      if (label.traits->family != kStages) continue;
      covered = {std::min(covered.start, label.stretches.front().start),
                 std::max(covered.end, label.stretches.back().end)};
    }
    const Cell within = shared_length(covered, night_.recorded);
    const Cell outside = shared_length({0, night_.end}, night_.recorded) - within;
    if (outside <= within || outside < night_.cells(5 * kMinute)) return;
    add(kShortHypnogram,
        fmt::format("the stages last from {} to {}, and the recording until {}",
                    night_.time(covered.start), night_.time(covered.end), night_.time(night_.end)));
  }

  // Software marks events before lights off too, so a few that lie near are ordinary.
  void check_events_outside() {
    constexpr size_t kOneIn = 4;
    const auto beyond = [&](Ranges events, int64_t seconds) {
      const auto at = [&](Cell cell) {
        return std::ranges::lower_bound(events, cell, {}, &CellRange::start);
      };
      return static_cast<size_t>((at(extent().start - night_.cells(seconds)) - events.begin()) +
                                 (events.end() - at(extent().end + night_.cells(seconds))));
    };
    size_t all = 0;
    size_t outside = 0;
    size_t hours_away = 0;
    for (const Night::Label& label : night_.labels) {
      if (label.traits->family != kBreathing && label.traits->family != kArousals) continue;
      all += label.events.size();
      outside += beyond(label.events, 10 * kMinute);
      hours_away += beyond(label.events, 120 * kMinute);
    }
    if (hours_away == 0 && kOneIn * outside <= all) return;
    add(kEventsOutsideStages,
        fmt::format("{} of {} breathing events and arousals, where the stages last from {} to {}",
                    outside, all, night_.time(extent().start), night_.time(extent().end)));
  }

  // In any language, a stage is a label that fills the holes between the other stages.
  bool fills_holes(const Night::Label& label) const {
    const auto adjoins = [&](CellRange range) {
      return std::ranges::binary_search(staged_, range.start, {}, &CellRange::end) ||
             std::ranges::binary_search(staged_, range.end, {}, &CellRange::start);
    };
    return std::ranges::all_of(label.stretches,
                               [&](CellRange r) {
                                 return length_of(r) >= night_.cells(4) &&
                                        shared_length(r, staged_) == 0;
                               }) &&
           std::ranges::any_of(label.stretches, adjoins);
  }

  // A label that sounds like a stage matters only if it lies where the night has no stage.
  bool is_mostly_unstaged(const Night::Label& label) const {
    Cell length = 0;
    Cell staged = 0;
    for (const CellRange range : label.stretches) {
      length += length_of(range);
      staged += shared_length(range, staged_);
    }
    const bool is_note = length <= static_cast<Cell>(label.stretches.size()) &&
                         label.events.size() < 3 && !staged_.empty();
    return 2 * staged < length && !is_note;
  }

  void check_unknown_labels() {
    for (const Night::Label& label : night_.labels) {
      if (label.traits->standard || label.traits->explains_hole) continue;
      if (label.traits->sounds_like_stage ? is_mostly_unstaged(label) : fills_holes(label)) {
        add(kUnknownStage, shown(label.traits->name));
      }
    }
  }

  const Night& night_;
  std::vector<Symptom>& symptoms_;
  size_t epochs_ = 0;
  std::vector<Bout> bouts_;        // of wake and of sleep, in order
  std::vector<CellRange> staged_;  // their union
};

}  // namespace

void check_stages(const Night& night, std::vector<Symptom>& symptoms) {
  Hypnogram(night, symptoms).check();
}

}  // namespace qel::audit
