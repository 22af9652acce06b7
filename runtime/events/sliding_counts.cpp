#include "runtime/events/sliding_counts.h"

#include "runtime/vectors/operators.h"

namespace qel::events {

namespace {

std::span<const int32_t> starts_of(std::span<const abi::Event> events,
                                   std::vector<int32_t>& starts) {
  if (starts.size() < events.size() + vectors::kSpareBounds)
    starts.resize(2 * events.size() + vectors::kSpareBounds);
  std::ranges::transform(events, starts.begin(), [](const abi::Event& event) {
    return static_cast<int32_t>(point_of(event.start));
  });
  return {starts.data(), events.size()};
}

Cell last_start(std::span<const abi::Event> events) {
  return events.empty() ? 0 : events.back().start;
}

}  // namespace

void SlidingCounts::count(EventSet& set, std::span<const abi::Event> each, CellRange window,
                          std::vector<int64_t>& counts) {
  if (counts.size() < each.size() + vectors::kSpareBounds)
    counts.resize(2 * each.size() + vectors::kSpareBounds);
  const Cell farthest = std::max(last_start(set.events()), last_start(each)) +
                        std::max(std::abs(window.start), std::abs(window.end));
  if (farthest >= INT32_MAX - 1) {
    for (size_t i = 0; i < each.size(); ++i) {
      const Cell start = point_of(each[i].start);
      counts[i] = std::ssize(set.starting_between(start + window.start, start + window.end));
    }
    return;
  }
  const std::span<const int32_t> starts = starts_of(set.events(), starts_);
  const bool is_same = each.data() == set.data && each.size() == starts.size();
  vectors::chosen_form().count_around(starts, is_same ? starts : starts_of(each, origins_),
                                      static_cast<int32_t>(window.start),
                                      static_cast<int32_t>(window.end), counts.data());
}

}  // namespace qel::events
