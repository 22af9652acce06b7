#include "test/bench/hand_loops.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "runtime/store/indexes.h"

// queries/NAME.qel has each one's formula.
namespace qel::bench {
namespace {

using Interval = PlainColumn::Interval;
using Intervals = std::span<const Interval>;

Answer anywhere(const store::Segment& segment, FirstRecording first) {
  const PlainColumn apneas(segment.stretches("CA"));
  return cohort_where(segment, first, [&](size_t r) { return !apneas[r].empty(); });
}

// Queries 2-6 each try a central apnea against the target's first interval that ends after time().
template <class Seek, class Pattern>
Answer anchored(const store::Segment& segment, FirstRecording first) {
  const PlainColumn apneas(segment.stretches("CA"));
  const PlainColumn targets(segment.stretches(Pattern::kTarget));
  return cohort_where(segment, first, [&](size_t r) {
    const Interval* live = targets[r].data();
    const Interval* last = live + targets[r].size();
    for (const Interval apnea : apneas[r]) {
      live = Seek::ending_after(live, last, Pattern::time(apnea));
      if (live == last) return false;
      if (Pattern::holds(apnea, live, last)) return true;
    }
    return false;
  });
}

// FCFC's copy of the target's live stretch, and its position, for each of the anchor's.
index::Table full_table(const store::Segment& segment, std::string_view anchor,
                        std::string_view target) {
  const index::Table table = store::table_of(segment, anchor, target);
  if (table.copies == nullptr)
    throw std::runtime_error("the cohort lacks FCFC's copies; make it again");
  return table;
}

// As anchored(), but it reads the target's column only if the copy ends too soon to decide.
template <class Pattern>
Answer anchored_by_copies(const store::Segment& segment, FirstRecording first) {
  const PlainColumn apneas(segment.stretches("CA"));
  const PlainColumn targets(segment.stretches(Pattern::kTarget));
  const index::Table table = full_table(segment, "CA", Pattern::kTarget);
  return cohort_where(segment, first, [&](size_t r) {
    for (const Interval& apnea : apneas[r]) {
      const auto row = &apnea - apneas[0].data();
      const Interval copy{table.copies[row].start, table.copies[row].end};
      if (copy.start == INT32_MAX) return false;
      if (copy.start > apnea.start ? copy.end > Pattern::time(apnea) : copy.end >= apnea.end) {
        if (Pattern::holds(apnea, &copy, &copy + 1)) return true;
        continue;
      }
      const Interval* last = targets[r].data() + targets[r].size();
      const Interval* live =
          Walk::ending_after(targets[r].data() + table.positions[row], last, Pattern::time(apnea));
      if (live != last && Pattern::holds(apnea, live, last)) return true;
    }
    return false;
  });
}

struct Cooccurrence {
  static constexpr std::string_view kTarget = "N3";
  static int32_t time(Interval apnea) { return apnea.start; }
  static bool holds(Interval apnea, const Interval* live, const Interval* /*last*/) {
    return live->start < apnea.end;
  }
};

template <int kVariant>
struct Before {
  static constexpr std::string_view kTarget = "SPO2_DESAT";
  static int32_t time(Interval apnea) { return kVariant == 3 ? apnea.end - 1 : apnea.start; }
  static bool holds(Interval apnea, const Interval* live, const Interval* last) {
    // In variant 4 the apnea may start during a desaturation, if it outlasts it.
    if (kVariant == 4 && live->start <= apnea.start) {
      if (live->end >= apnea.end || live + 1 == last) return false;
      ++live;
    }
    if (kVariant <= 2 && apnea.start == 0) return false;
    const int32_t earliest = kVariant % 2 == 1 ? apnea.end : apnea.start + 1;
    return live->start >= earliest && live->start < apnea.end + cells_of(600);
  }
};

// The apnea must start at the observation point + 600 s, as none may hold just before it.
template <class Seek>
Answer washout(const store::Segment& segment, FirstRecording first) {
  const PlainColumn central(segment.stretches("CA"));
  const PlainColumn obstructive(segment.stretches("OA"));
  const PlainColumn medication(segment.stretches("MED"));
  const PlainColumn deep_sleep(segment.stretches("N3"));
  const PlainColumn desaturation(segment.stretches("SPO2_DESAT"));
  const auto live = [](Intervals list, int32_t time) {
    const auto found = Seek::ending_after(list.begin(), list.end(), time);
    return found == list.end() ? Interval{INT32_MAX, INT32_MAX} : *found;
  };
  return cohort_where(segment, first, [&](size_t r) {
    const auto fits = [&](Interval apnea) {
      const int32_t from = apnea.start - cells_of(600);
      const int32_t until = apnea.start + cells_of(5);
      if (from < 0 || apnea.end < until) return false;
      const Interval stage = live(deep_sleep[r], apnea.start);
      if (stage.start > apnea.start || stage.end < until) return false;
      const int32_t drop = live(desaturation[r], apnea.start).start;
      return drop >= until && drop < until + cells_of(20) &&
             live(central[r], from).start >= apnea.start &&
             live(obstructive[r], from).start >= apnea.start &&
             live(medication[r], from).start >= apnea.start;
    };
    return std::ranges::any_of(central[r], fits) || std::ranges::any_of(obstructive[r], fits);
  });
}

Answer washout_by_copies(const store::Segment& segment, FirstRecording first) {
  struct Kind {
    PlainColumn apneas;
    const index::LiveStretch* stages;
    const index::LiveStretch* drops;
  };
  const auto kind_of = [&](std::string_view label) {
    return Kind{PlainColumn(segment.stretches(label)), full_table(segment, label, "N3").copies,
                full_table(segment, label, "SPO2_DESAT").copies};
  };
  const std::array kinds = {kind_of("CA"), kind_of("OA")};
  const PlainColumn medication(segment.stretches("MED"));
  return cohort_where(segment, first, [&](size_t r) {
    for (const auto& [apneas, stages, drops] : kinds) {
      for (const Interval& apnea : apneas[r]) {
        const auto row = &apnea - apneas[0].data();
        const int32_t from = apnea.start - cells_of(600);
        const int32_t until = apnea.start + cells_of(5);
        if (stages[row].start > apnea.start || stages[row].end < until || from < 0 ||
            apnea.end < until)
          continue;
        if (drops[row].start < until || drops[row].start >= until + cells_of(20)) continue;
        const auto is_clear = [&](Intervals list) {
          const auto live = Walk::ending_after(list.begin(), list.end(), from);
          return live == list.end() || live->start >= apnea.start;
        };
        if (is_clear(kinds[0].apneas[r]) && is_clear(kinds[1].apneas[r]) && is_clear(medication[r]))
          return true;
      }
    }
    return false;
  });
}

// A dense loop has no use for an index, and can only ask for its lists early.
struct WalkAhead {
  template <class Iterator>
  static Iterator ending_after(Iterator first, Iterator last, int32_t time) {
    constexpr ptrdiff_t kIntervalsAhead = 24;
    __builtin_prefetch(std::to_address(first) + kIntervalsAhead);
    return Walk::ending_after(first, last, time);
  }
};

// N2 and not AROUSAL
template <class Seek>
Answer quiet_sleep(const store::Segment& segment, FirstRecording /*first*/) {
  const PlainColumn stages(segment.stretches("N2"));
  const PlainColumn arousals(segment.stretches("AROUSAL"));
  Answer answer;
  for (size_t r = 0, size = segment.size(); r < size; ++r) {
    auto next = arousals[r].begin();
    const auto last = arousals[r].end();
    for (auto [start, end] : stages[r]) {
      next = Seek::ending_after(next, last, start);
      for (auto arousal = next; arousal != last && arousal->start < end; next = arousal++) {
        if (arousal->start > start) answer.add(ticks_in(start, arousal->start));
        start = arousal->end;
      }
      if (start < end) answer.add(ticks_in(start, end));
    }
  }
  return answer;
}

// SPO2_DESAT and eventually[30] AROUSAL. Widened, an arousal is open at its start.
template <class Seek>
Answer rousing_desaturation(const store::Segment& segment, FirstRecording /*first*/) {
  const PlainColumn desaturations(segment.stretches("SPO2_DESAT"));
  const PlainColumn arousals(segment.stretches("AROUSAL"));
  const auto widened = [](auto arousal) { return arousal->start - cells_of(30) + 1; };
  Answer answer;
  for (size_t r = 0, size = segment.size(); r < size; ++r) {
    auto next = arousals[r].begin();
    const auto last = arousals[r].end();
    for (const auto [start, end] : desaturations[r]) {
      next = Seek::ending_after(next, last, start);
      for (auto arousal = next; arousal != last && widened(arousal) < end;) {
        const int32_t from = std::max(start, widened(arousal));
        int32_t to = arousal->end;
        for (++arousal; arousal != last && to < end && widened(arousal) <= to; ++arousal) {
          to = arousal->end;
        }
        answer.add(ticks_in(from, std::min(to, end)));
        if (to >= end) break;
      }
    }
  }
  return answer;
}

}  // namespace

std::vector<HandQuery> hand_queries() {
  return {
      {"1", anywhere, anywhere, anywhere},
      {"2", anchored<Walk, Cooccurrence>, anchored<Bisect, Cooccurrence>,
       anchored_by_copies<Cooccurrence>},
      {"3", anchored<Walk, Before<1>>, anchored<Bisect, Before<1>>, anchored_by_copies<Before<1>>},
      {"4", anchored<Walk, Before<2>>, anchored<Bisect, Before<2>>, anchored_by_copies<Before<2>>},
      {"5", anchored<Walk, Before<3>>, anchored<Bisect, Before<3>>, anchored_by_copies<Before<3>>},
      {"6", anchored<Walk, Before<4>>, anchored<Bisect, Before<4>>, anchored_by_copies<Before<4>>},
      {"washout", washout<Walk>, washout<Bisect>, washout_by_copies},
      {"dense-1", quiet_sleep<Walk>, quiet_sleep<Bisect>, quiet_sleep<WalkAhead>},
      {"dense-2", rousing_desaturation<Walk>, rousing_desaturation<Bisect>,
       rousing_desaturation<WalkAhead>}};
}

}  // namespace qel::bench
