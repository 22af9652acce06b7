// The paper's queries 7-9, under each plan and by hand; and how the plans fare on longer lists.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "runtime/extract/extractor.h"
#include "runtime/extract/window.h"
#include "test/bench/cohort.h"
#include "test/bench/hand_loops.h"

namespace qel::bench {
namespace {

using extract::Plan;
using extract::Relation;

// Query 7 has no anchor: it takes the window.
struct EventQuery {
  std::string name;
  std::string anchor;
  Relation relation;
  bool as_formula = false;  // so that FCFC cannot be used
};

Answer extract_with(Plan plan, const store::Segment& segment, const EventQuery& query) {
  extract::Selection selection{std::vector<size_t>(segment.labels().size()), plan};
  std::iota(selection.labels.begin(), selection.labels.end(), size_t{0});
  extract::Targets targets(segment, query.relation);
  if (query.anchor.empty()) {
    extract::Window::parse("03:00", "04:00").add_to(targets, segment, 0, segment.size());
  } else {
    if (!query.as_formula) selection.anchor = segment.find_label(query.anchor);
    targets.add_stretches(segment.stretches(query.anchor), 0, segment.size());
  }
  std::vector<const PlainColumn::Interval*> columns;
  for (const std::string& label : segment.labels()) {
    columns.push_back(PlainColumn(segment.events(label))[0].data());
  }
  Answer answer;
  extract::Extractor(segment, selection).find(targets, [&](const extract::Found& found) {
    const PlainColumn::Interval* events = columns[found.label];
    uint64_t cells = 0;
    for (const uint32_t event : found.events)
      cells += static_cast<uint32_t>(events[event].start) + events[event].end;
    answer += {found.events.size(), cells / 2};
  });
  return answer;
}

// When the clock first reads 03:00.
int32_t window_start(const store::Segment& segment, size_t recording) {
  return (cells_of(27 * 3600) - start_cell(segment, recording)) % cells_of(24 * 3600);
}

template <class Seek>
Answer window_by_hand(const store::Segment& segment) {
  std::vector<int32_t> starts(segment.size());
  for (size_t r = 0; r < segment.size(); ++r) starts[r] = window_start(segment, r);
  Answer answer;
  for (const std::string& label : segment.labels()) {
    const PlainColumn column(segment.events(label));
    for (size_t r = 0; r < segment.size(); ++r) {
      const auto last = column[r].end();
      auto event = Seek::ending_after(column[r].begin(), last, starts[r]);
      for (; event != last && event->start < starts[r] + cells_of(3600); ++event) {
        answer.add(ticks_in(event->start, event->end));
      }
    }
  }
  return answer;
}

template <class Seek>
Answer extract_by_hand(const store::Segment& segment, const EventQuery& query) {
  if (query.anchor.empty()) return window_by_hand<Seek>(segment);
  const PlainColumn anchors(segment.stretches(query.anchor));
  const bool covering = query.relation == Relation::kCovering;
  Answer answer;
  for (const std::string& label : segment.labels()) {
    const PlainColumn column(segment.events(label));
    for (size_t r = 0; r < segment.size(); ++r) {
      auto event = column[r].begin();
      const auto last = column[r].end();
      for (const auto [start, end] : anchors[r]) {
        event = Seek::ending_after(event, last, covering ? end - 1 : start);
        for (; event != last && event->start < (covering ? start + 1 : end); ++event) {
          answer.add(ticks_in(event->start, event->end));
        }
      }
    }
  }
  return answer;
}

// Starts each search where the label's summary says, and prefetches that place for a later one.
Answer extract_by_summary(const store::Segment& segment, const EventQuery& query) {
  constexpr size_t kAhead = 16;
  struct Range {
    uint32_t recording;
    int32_t start;
    int32_t end;
    int32_t previous_end;
  };
  std::vector<Range> ranges;
  const PlainColumn anchors(segment.stretches(query.anchor));
  for (uint32_t r = 0; r < segment.size(); ++r) {
    if (query.anchor.empty())
      ranges.push_back({r, window_start(segment, r), window_start(segment, r) + cells_of(3600), 0});
    int32_t previous_end = 0;
    for (const auto [start, end] : anchors[r])
      ranges.push_back({r, start, end, std::exchange(previous_end, end)});
  }
  const bool covering = query.relation == Relation::kCovering;
  const unsigned shift = segment.summary_shift();
  Answer answer;
  for (const std::string& label : segment.labels()) {
    const PlainColumn column(segment.events(label));
    const uint8_t* summary = segment.stretches(label).summary;
    const auto near = [&](const Range& range) {
      const size_t bucket = std::min<size_t>(range.start >> shift, store::kSummaryBuckets - 1);
      return column[range.recording].begin() +
             summary[range.recording * store::kSummaryBuckets + bucket];
    };
    for (size_t i = 0; i < ranges.size(); ++i) {
      __builtin_prefetch(std::to_address(near(ranges[std::min(i + kAhead, ranges.size() - 1)])));
      const auto [r, start, end, previous_end] = ranges[i];
      const auto last = column[r].end();
      auto event = Walk::ending_after(near(ranges[i]), last, covering ? end - 1 : start);
      for (; event != last && event->start < (covering ? start + 1 : end); ++event) {
        // An event that the range before has found is not found again.
        const bool is_new =
            event->start >= previous_end || (covering && event->start > ranges[i - 1].start);
        if (is_new) answer.add(ticks_in(event->start, event->end));
      }
    }
  }
  return answer;
}

using ExtractMethod = std::function<Answer(const store::Segment&, const EventQuery&)>;

void enter_extraction(const std::string& heat, const std::string& name, const EventQuery& query,
                      const std::function<const store::Database&()>& open,
                      const ExtractMethod& method) {
  enter(heat, name, [=]() -> Run {
    return [=, &database = open()](Watch&) {
      return over_segments(
          database, [&](const store::Segment& segment, size_t) { return method(segment, query); });
    };
  });
}

const bool kExtractionListed = list_race([] {
  const auto by = [](Plan plan) { return std::bind_front(extract_with, plan); };
  const std::array<EventQuery, 3> queries = {{{"7", "", Relation::kOverlapping},
                                              {"8", "CA", Relation::kOverlapping},
                                              {"9", "CA", Relation::kCovering}}};
  for (const size_t scale : scales()) {
    const auto open = [scale]() -> const store::Database& { return cohort(scale); };
    for (const EventQuery& query : queries) {
      const std::string heat = fmt::format("queries/{}/{}", query.name, scale);
      enter_extraction(heat, "qel", query, open, by(Plan::kAuto));
      enter_extraction(heat, "loop-walk", query, open, extract_by_hand<Walk>);
      enter_extraction(heat, "loop-bisect", query, open, extract_by_hand<Bisect>);
      enter_extraction(heat, "loop-indexed", query, open, extract_by_summary);
    }
  }
  // As many events each time, in ever fewer and longer recordings.
  const size_t nights = size() == Size::kSmoke ? 64 : 16'384;
  for (const unsigned stretch : {1, 4, 16, 32, 64, 256}) {
    if (stretch > nights / 4) continue;
    const std::string heat = fmt::format("plans/{}", stretch);
    const auto open = [=]() -> const store::Database& {
      return Latest<store::Database>::get(heat,
                                          [&] { return long_nights(nights / stretch, stretch); });
    };
    enter_extraction(heat, "auto", queries[1], open, by(Plan::kAuto));
    enter_extraction(heat, "formula", {"8", "CA", Relation::kOverlapping, true}, open,
                     by(Plan::kAuto));
    enter_extraction(heat, "search", queries[1], open, by(Plan::kSearch));
    enter_extraction(heat, "fcfc", queries[1], open, by(Plan::kFcfc));
    enter_extraction(heat, "2dfc", queries[1], open, by(Plan::k2dfc));
  }
});

}  // namespace
}  // namespace qel::bench
