#include "runtime/events/sliding_counts.h"

#include "runtime/vectors/operators.h"

namespace qel::events {

const int64_t* SlidingCounts::count(EventSet& set, std::span<const abi::Event> each,
                                    CellRange window) {
  if (counts_.size() <= each.size()) counts_.resize(2 * each.size() + 1);
  const std::span<const abi::Event> counted = set.events();
  const auto last_start = [](std::span<const abi::Event> events) {
    return events.empty() ? 0 : events.back().start;
  };
  const Cell farthest = std::max(last_start(counted), last_start(each)) +
                        std::max(std::abs(window.start), std::abs(window.end));
  if (farthest >= INT32_MAX - 1) {
    for (size_t i = 0; i < each.size(); ++i) {
      const Cell start = point_of(each[i].start);
      counts_[i] = std::ssize(set.starting_between(start + window.start, start + window.end));
    }
    return counts_.data();
  }
  const size_t room = std::max(counted.size(), each.size()) + vectors::kSpareBounds;
  if (scratch_.size() < 5 * room) scratch_.resize(10 * room);
  const auto array = [&](size_t number) { return scratch_.data() + number * room; };
  for (size_t i = 0; i < counted.size(); ++i)
    array(0)[i] = static_cast<int32_t>(point_of(counted[i].start));
  for (size_t i = 0; i < each.size(); ++i) {
    array(1)[i] = static_cast<int32_t>(point_of(each[i].start) + window.start - 1);
    array(2)[i] = static_cast<int32_t>(point_of(each[i].start) + window.end - 1);
  }
  const vectors::Operators& vector = vectors::chosen_form();
  for (const size_t side : {1, 2})
    vector.rank({array(0), counted.size()}, {array(side), each.size()}, array(side + 2));
  for (size_t i = 0; i < each.size(); ++i) counts_[i] = std::max(array(4)[i] - array(3)[i], 0);
  return counts_.data();
}

}  // namespace qel::events
