#pragma once

#include <vector>

#include "runtime/events/event_set.h"

namespace qel::events {

// How many events start in a window that slides from one event to the next.
class SlidingCounts {
 public:
  // A count for each of `each`, from whose start the window's two points are measured.
  void count(EventSet& set, std::span<const abi::Event> each, CellRange window,
             std::vector<int64_t>& counts);

 private:
  std::vector<int32_t> starts_;
  std::vector<int32_t> origins_;
};

}  // namespace qel::events
