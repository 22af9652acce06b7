#include "runtime/events/event_set.h"

#include <algorithm>
#include <set>
#include <utility>

#include "runtime/events/gallop.h"

namespace qel::events {
namespace {

// To seek in it costs more than to read it all.
constexpr size_t kShortSet = 16;

// By the times alone: whether an end is open makes no difference.
struct ComesFirst {
  bool operator()(const abi::Event& a, const abi::Event& b) const {
    const Cell ahead = point_of(a.start) - point_of(b.start);
    return ahead != 0 ? ahead < 0 : point_of(a.end) < point_of(b.end);
  }
};

void put_in_order(std::span<abi::Event> events) {
  if (std::ranges::is_sorted(events, ComesFirst())) return;
  // A multiset keeps equal events in their order.
  const std::multiset<abi::Event, ComesFirst> sorted(events.begin(), events.end());
  std::ranges::copy(sorted, events.begin());
}

// Tells whether events, which come in order, stand in the relation to a formula.
template <abi::Relation Relation>
class Relates {
 public:
  explicit Relates(const Stretches& formula) : formula_(formula) {}

  bool operator()(const abi::Event& event) {
    using enum abi::Relation;
    const Cell time = Relation == kStarting ? point_of(event.start)
                      : Relation == kEnding ? point_of(event.end)
                                            : event.start;
    near_ = formula_.seek_from(near_, time);
    const CellRange found = formula_[near_];
    if (Relation == kOverlapping) return found.start < std::min(event.end, kFarCell);
    if (Relation == kInside) return (found.start <= time) & (found.end >= event.end);
    return (found.start <= time) & (Relation == kStarting || time < kFarCell);
  }

 private:
  const Stretches& formula_;
  size_t near_ = 0;
};

template <abi::Relation Relation>
void narrow_by(EventSet& into, std::span<const abi::Event> from, bool in_doubt,
               const Stretches& sure, const Stretches& hopeful) {
  Relates<Relation> surely(sure);
  if (!in_doubt && &sure == &hopeful) {
    into.keep(from, surely);
    return;
  }
  Relates<Relation> maybe(hopeful);
  into.filter(from, [&](const abi::Event& event) -> std::optional<bool> {
    if (surely(event)) return true;
    return maybe(event) ? std::nullopt : std::optional(false);
  });
}

}  // namespace

bool EventSet::ends_in_order() {
  if (!ends_in_order_) {
    ends_in_order_ = std::ranges::is_sorted(events(), {}, &abi::Event::end) &&
                     (size == 0 || events().back().end < kFarCell);
  }
  return *ends_in_order_;
}

Cell EventSet::longest() {
  if (!longest_) {
    longest_ = 0;
    for (const abi::Event& event : events())
      longest_ = std::max(*longest_, event.end - point_of(event.start));
  }
  return *longest_;
}

template <class Bound>
void EventSet::load(std::span<const Bound> bounds, uint32_t source, uint32_t first_row,
                    int64_t refinement) {
  const std::span<abi::Event> loaded(room_for(bounds.size() / 2), bounds.size() / 2);
  const int64_t first_origin = Origin{first_row, source}.packed();
  Bound starts = 0;
  for (size_t i = 0; i < loaded.size(); ++i) {
    loaded[i] = {bounds[2 * i], bounds[2 * i + 1], first_origin + static_cast<int64_t>(i)};
    starts |= bounds[2 * i];
  }
  if (refinement > 1) {
    for (abi::Event& event : loaded)
      event = {refine(event.start, refinement), refine(event.end, refinement), event.origin};
  }
  // The store goes by cells, which put a closed start before an open one.
  if (starts % 2 != 0) put_in_order(loaded);
  show(loaded, false);
}

template void EventSet::load(std::span<const int32_t>, uint32_t, uint32_t, int64_t);
template void EventSet::load(std::span<const int64_t>, uint32_t, uint32_t, int64_t);

void EventSet::load_bouts(const Stretches& sure, const Stretches& hopeful, uint32_t source) {
  load(hopeful.bounds(), source, 0, 1);
  if (&sure != &hopeful && !std::ranges::equal(sure.bounds(), hopeful.bounds())) blur(events());
}

void EventSet::blur(std::span<const abi::Event> from) {
  abi::Event* blurred = room_for(from.size());
  for (size_t i = 0; i < from.size(); ++i) {
    blurred[i] = from[i];
    set_certainty(blurred[i], Certainty::kVague);
  }
  show({blurred, from.size()}, true);
}

template <class Bound>
bool EventSet::merge_stored(const EventSet& a, std::span<const Bound> bounds, uint32_t source,
                            uint32_t first_row) {
  if (bounds.empty()) {
    show(a.events(), a.in_doubt != 0);
    return true;
  }
  const size_t count = a.events().size() + bounds.size() / 2;
  abi::Event* out = room_for(count);
  const abi::Event* other = a.data;
  const abi::Event* const others_end = other + a.size;
  const auto start_of_other = [&] {
    return other != others_end ? point_of(other->start) : kFarCell;
  };
  Cell other_start = start_of_other();
  int64_t origin = Origin{first_row, source}.packed();
  Bound starts = 0;
  for (const Bound* pair = bounds.data(); pair != bounds.data() + bounds.size(); pair += 2) {
    const abi::Event event{pair[0], pair[1], origin++};
    for (; other_start <= event.start && !ComesFirst()(event, *other);
         other_start = start_of_other())
      *out++ = *other++;
    *out++ = event;
    starts |= pair[0];
  }
  while (other != others_end) *out++ = *other++;
  show({own_.data(), count}, a.in_doubt != 0);
  return starts % 2 == 0;
}

template bool EventSet::merge_stored(const EventSet&, std::span<const int32_t>, uint32_t, uint32_t);
template bool EventSet::merge_stored(const EventSet&, std::span<const int64_t>, uint32_t, uint32_t);

void EventSet::merge(const EventSet& a, const EventSet& b) {
  if (a.size != 0 && b.size != 0) return merge_anew(a, b);
  show((a.size == 0 ? b : a).events(), a.in_doubt != 0 || b.in_doubt != 0);
}

void EventSet::merge_anew(const EventSet& a, const EventSet& b) {
  const bool doubt = a.in_doubt != 0 || b.in_doubt != 0;
  const auto count = static_cast<size_t>(a.size + b.size);
  std::merge(a.data, a.data + a.size, b.data, b.data + b.size, room_for(count), ComesFirst());
  show({own_.data(), count}, doubt);
}

void EventSet::starting_in(EventSet& from, CellRange range) {
  if (from.in_doubt == 0) {
    show(from.starting_between(range.start, range.end), false);
    return;
  }
  filter(from.events(), [&](const abi::Event& event) -> std::optional<bool> {
    return point_of(event.start) >= range.start && point_of(event.start) < range.end;
  });
}

size_t EventSet::narrow(EventSet& from, abi::Relation relation, Stretches& sure,
                        Stretches& hopeful) {
  using enum abi::Relation;
  const bool doubt = from.in_doubt != 0;
  std::span<const abi::Event> candidates = from.events();
  if (!doubt && hopeful.size() == 0) {
    candidates = {};
  } else if (!doubt && candidates.size() > kShortSet) {
    const Cell reach = relation == kStarting || relation == kInside ? 0 : from.longest();
    candidates =
        from.starting_between(point_of(hopeful[0].start) - reach, hopeful[hopeful.size() - 1].end);
  }
  switch (relation) {
    case kOverlapping: narrow_by<kOverlapping>(*this, candidates, doubt, sure, hopeful); break;
    case kInside: narrow_by<kInside>(*this, candidates, doubt, sure, hopeful); break;
    case kStarting: narrow_by<kStarting>(*this, candidates, doubt, sure, hopeful); break;
    case kEnding: narrow_by<kEnding>(*this, candidates, doubt, sure, hopeful); break;
  }
  return candidates.size();
}

void EventSet::starts(const EventSet& from) {
  const std::span<abi::Event> points(room_for(from.events().size()), from.events().size());
  std::ranges::transform(from.events(), points.begin(), [](abi::Event event) {
    const bool vague = Origin::of(event).certainty == Certainty::kVague;
    return abi::Event{point_of(event.start), vague ? event.end : point_of(event.start) + 1,
                      event.origin};
  });
  show(points, from.in_doubt != 0);
}

void EventSet::select(const EventSet& from, std::span<const int64_t> positions) {
  if (from.in_doubt != 0) {
    blur(from.events());
    return;
  }
  std::ranges::transform(positions, room_for(positions.size()),
                         [&](int64_t position) { return from.data[position]; });
  show({own_.data(), positions.size()}, false);
}

void EventSet::group(const EventSet& from, std::span<const int64_t> joined) {
  abi::Event* groups = room_for(from.events().size());
  size_t count = 0;
  for (int64_t position = 0; position < from.size; ++position) {
    const abi::Event& event = from.data[position];
    const bool joins = !joined.empty() && joined.front() == position;
    if (joins) joined = joined.subspan(1);
    if (count == 0 || (!joins && from.in_doubt == 0)) {
      groups[count++] = {event.start, event.end, Origin{1}.packed()};
      continue;
    }
    abi::Event& run = groups[count - 1];
    run = {std::min(run.start, event.start), std::max(run.end, event.end),
           Origin{Origin::of(run).row + 1}.packed()};
  }
  put_in_order({groups, count});
  show({groups, count}, false);
  if (from.in_doubt != 0) blur(events());
}

void EventSet::unite(bool hopeful, std::vector<CellRange>& into) const {
  into.resize(events().size());
  size_t count = 0;
  for (const abi::Event& event : events()) {
    into[count] = {event.start, event.end};
    count += hopeful || Origin::of(event).certainty == Certainty::kSure ? 1 : 0;
  }
  const std::span<CellRange> kept(into.data(), std::exchange(count, 0));
  if (!std::ranges::is_sorted(kept, {}, &CellRange::start)) std::ranges::sort(kept);
  Cell reach = -1;
  for (const CellRange range : kept) {
    into[count].start = range.start;
    count += range.start > reach ? 1 : 0;
    reach = std::max(reach, range.end);
    into[count - 1].end = reach;
  }
  into.resize(count);
}

}  // namespace qel::events
