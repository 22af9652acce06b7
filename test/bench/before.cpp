// The paper's 36 "Before variant 2" queries: FCFC, flatten-sort-scan and the two-pointer merge.
// Each finds the recordings where a stretch of the anchor starts after time 0 and outside the
// target, and a stretch of the target starts less than 600 s after its end.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "runtime/store/indexes.h"
#include "test/bench/hand_loops.h"

namespace qel::bench {
namespace {

constexpr int32_t kBeforeWindow = cells_of(600);

struct LabelPair {
  std::string anchor;
  std::string target;
};

// `live` is the target's first stretch that ends after the anchor starts.
uint64_t leads(PlainColumn::Interval anchor, int32_t live_start) {
  return static_cast<uint64_t>(anchor.start > 0) &
         static_cast<uint64_t>(live_start > anchor.start) &
         static_cast<uint64_t>(live_start < anchor.end + kBeforeWindow);
}

// A recording that is still undecided, and its next stretch of the anchor.
struct Trial {
  uint32_t recording;
  uint32_t anchor;
};
constexpr size_t kTrialsAhead = 32;

// With copies in the table, each stretch of the anchor is tried in one pass that reads in order.
Answer before_by_copies(const store::Column& column, const index::LiveStretch* copies,
                        size_t recordings, size_t first) {
  const uint32_t* offsets = column.offsets;
  const PlainColumn::Interval* anchors = PlainColumn(column)[0].data();
  static std::vector<uint32_t> found_before;
  found_before.resize(std::max<size_t>(found_before.size(), offsets[recordings] + 1));
  uint32_t* counts = found_before.data();
  uint32_t found = 0;
  for (size_t i = 0, size = offsets[recordings]; i < size; ++i) {
    found += static_cast<uint32_t>(leads(anchors[i], copies[i].start));
    counts[i + 1] = found;
  }
  Answer answer;
  for (size_t r = 0; r < recordings; ++r) {
    const auto holds = static_cast<uint64_t>(counts[offsets[r + 1]] != counts[offsets[r]]);
    answer += {holds, -holds & (first + r)};
  }
  return answer;
}

// Otherwise each round makes one trial in every open recording, with no branch, so that their loads
// overlap.
Answer before_by_fcfc(const store::Segment& segment, size_t first, const LabelPair& pair) {
  const std::array<size_t, 1> anchor = {segment.find_label(pair.anchor).value()};
  const std::array<size_t, 1> target = {segment.find_label(pair.target).value()};
  const index::FcfcView view(store::fcfc_of(segment), anchor, target);
  if (const index::LiveStretch* copies = view.copies(anchor[0], target[0])) {
    return before_by_copies(view.lists[anchor[0]].stretches, copies, segment.size(), first);
  }
  const index::TablePosition* table = view.table(anchor[0], target[0]);
  if (table == nullptr) throw std::runtime_error("the cohort has no FCFC table; make it again");
  const uint32_t* anchor_offsets = view.lists[anchor[0]].stretches.offsets;
  const uint32_t* target_offsets = view.lists[target[0]].stretches.offsets;
  const PlainColumn::Interval* anchors = PlainColumn(view.lists[anchor[0]].stretches)[0].data();
  const PlainColumn::Interval* targets = PlainColumn(view.lists[target[0]].stretches)[0].data();

  std::array<Trial, store::kSegmentRecordings + kTrialsAhead> trials;
  size_t open = 0;
  for (uint32_t r = 0, size = segment.size(); r < size; ++r) {
    const uint32_t* a = anchor_offsets + r;
    const uint32_t* t = target_offsets + r;
    trials[open] = {r, a[0]};
    open += static_cast<size_t>(a[0] < a[1]) & static_cast<size_t>(t[0] < t[1]);
  }
  std::fill_n(&trials[open], kTrialsAhead, Trial{});
  const auto live_at = [&](Trial trial) {
    return target_offsets[trial.recording] + table[trial.anchor];
  };
  Answer answer;
  while (open > 0) {
    const size_t tried = std::exchange(open, 0);
    for (size_t i = 0; i < tried; ++i) {
      __builtin_prefetch(targets + live_at(trials[i + kTrialsAhead]));
      const auto [r, stretch] = trials[i];
      const uint32_t live = std::min(live_at(trials[i]), target_offsets[r + 1]);
      const auto any = static_cast<uint64_t>(live < target_offsets[r + 1]);
      const uint64_t found = any & leads(anchors[stretch], targets[live].start);
      answer += {found, found * (first + r)};
      trials[open] = {r, stretch + 1};
      open += (any - found) & static_cast<uint64_t>(stretch + 1 < anchor_offsets[r + 1]);
    }
  }
  return answer;
}

Answer before_by_merge(const store::Segment& segment, size_t first, const LabelPair& pair) {
  const PlainColumn anchors(segment.stretches(pair.anchor));
  const PlainColumn targets(segment.stretches(pair.target));
  return cohort_where(segment, first, [&](size_t r) {
    auto live = targets[r].begin();
    const auto last = targets[r].end();
    for (const PlainColumn::Interval anchor : anchors[r]) {
      live = Walk::ending_after(live, last, anchor.start);
      if (live == last) break;
      if (leads(anchor, live->start) != 0) return true;
    }
    return false;
  });
}

// At one time, boundaries must come in this order.
enum BoundaryKind : uint8_t { kTargetEnd, kAnchorEnd, kTargetStart, kAnchorStart, kBoundaryKinds };

// The automaton that reads one recording's sorted boundaries.
bool accepts(std::span<const uint32_t> boundaries) {
  bool in_target = false;
  bool in_leading_anchor = false;
  int32_t deadline = 0;
  for (const uint32_t boundary : boundaries) {
    const auto time = static_cast<int32_t>(boundary / kBoundaryKinds);
    switch (boundary % kBoundaryKinds) {
      case kAnchorStart: in_leading_anchor = !in_target && time > 0; break;
      case kAnchorEnd:
        if (std::exchange(in_leading_anchor, false)) deadline = time + kBeforeWindow;
        break;
      case kTargetStart:
        if (in_leading_anchor || time < deadline) return true;
        in_target = true;
        break;
      default: in_target = false;
    }
  }
  return false;
}

Answer before_by_sorting(const store::Segment& segment, size_t first, const LabelPair& pair) {
  const PlainColumn anchors(segment.stretches(pair.anchor));
  const PlainColumn targets(segment.stretches(pair.target));
  std::vector<uint32_t> boundaries;
  const auto flatten = [&](std::span<const PlainColumn::Interval> list, auto start, auto end) {
    for (const PlainColumn::Interval interval : list) {
      boundaries.push_back(interval.start * kBoundaryKinds + start);
      boundaries.push_back(interval.end * kBoundaryKinds + end);
    }
  };
  return cohort_where(segment, first, [&](size_t r) {
    if (anchors[r].empty() || targets[r].empty()) return false;
    boundaries.clear();
    flatten(anchors[r], kAnchorStart, kAnchorEnd);
    flatten(targets[r], kTargetStart, kTargetEnd);
    std::sort(boundaries.begin(), boundaries.end());
    return accepts(boundaries);
  });
}

// The cohort has 22 labels beside CA, so OA and the 14 commonest labels make up the 36.
std::vector<LabelPair> label_pairs() {
  constexpr size_t kQueries = 36;
  const std::array<const char*, 22> commonest_first = {
      "AROUSAL",    "SPO2_ART", "SPO2_DESAT", "N2",    "HYPOP", "WAKE",  "N3",    "N1",
      "LM_R",       "LM_L",     "REM",        "LM_R2", "LM_L2", "PLM_R", "PLM_L", "PLM_R2",
      "AROUSAL_C4", "PLM_L2",   "OA",         "RERA",  "MED",   "MA"};
  std::vector<LabelPair> pairs;
  pairs.reserve(kQueries);
  for (size_t i = 0; i < kQueries; ++i) {
    pairs.push_back(
        {i < commonest_first.size() ? "CA" : "OA", commonest_first.at(i % commonest_first.size())});
  }
  return pairs;
}

const bool kBeforeListed = list_race([] {
  using Method = Answer (*)(const store::Segment&, size_t, const LabelPair&);
  const std::array<std::pair<const char*, Method>, 3> methods = {
      {{"fcfc", before_by_fcfc}, {"merge", before_by_merge}, {"sort", before_by_sorting}}};
  for (const LabelPair& pair : label_pairs()) {
    for (const auto& [name, method] : methods) {
      enter(fmt::format("before/{}/{}", pair.anchor, pair.target), name, [pair, method]() -> Run {
        return [pair, method, &database = cohort(scales().back())](Watch&) {
          return over_segments(database, [&](const store::Segment& segment, size_t first) {
            return method(segment, first, pair);
          });
        };
      });
    }
  }
});

}  // namespace
}  // namespace qel::bench
