#pragma once

#include <vector>

#include "runtime/events/event_set.h"

namespace qel::events {

// How many events start in a window that slides from one event to the next.
class SlidingCounts {
 public:
  // A count for each of `each`, from whose start the window's two points are measured. They last
  // until the next call.
  const int64_t* count(EventSet& set, std::span<const abi::Event> each, CellRange window);

 private:
  std::vector<int32_t> scratch_;
  std::vector<int64_t> counts_;
};

}  // namespace qel::events
