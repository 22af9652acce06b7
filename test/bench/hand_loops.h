#pragma once

#include <optional>
#include <string>
#include <vector>

#include "test/bench/cohort.h"

// The queries as one would write each by hand, for the generated cohort alone. Each comes with both
// plain ways to find the next interval, of which the tables show the faster, and in a form that
// uses the indexes and prefetching as qel may.
namespace qel::bench {

struct Walk {
  template <class Iterator>
  static Iterator ending_after(Iterator first, Iterator last, int32_t time) {
    while (first != last && first->end <= time) ++first;
    return first;
  }
};

struct Bisect {
  template <class Iterator>
  static Iterator ending_after(Iterator first, Iterator last, int32_t time) {
    auto size = last - first;
    if (size == 0) return first;
    for (; size > 1; size -= size / 2) first += first[size / 2 - 1].end <= time ? size / 2 : 0;
    return first + (first->end <= time ? 1 : 0);
  }
};

// The number of a segment's first recording. Without it, a cohort is only counted.
using FirstRecording = std::optional<size_t>;

template <class Holds>
Answer cohort_where(const store::Segment& segment, FirstRecording first, Holds holds) {
  const size_t size = segment.size();
  if (!first) {
    uint32_t count = 0;
    for (size_t r = 0; r < size; ++r) count += static_cast<uint32_t>(holds(r));
    return {count};
  }
  Answer answer;
  for (size_t r = 0; r < size; ++r) {
    const auto member = static_cast<uint64_t>(holds(r));
    answer += {member, member * (*first + r)};
  }
  return answer;
}

// A cohort's Answer sums the numbers of its recordings; that of a set of intervals, their bounds.
using HandLoop = Answer (*)(const store::Segment&, FirstRecording);

struct HandQuery {
  std::string name;
  HandLoop walk;
  HandLoop bisect;
  HandLoop indexed;
};

std::vector<HandQuery> hand_queries();

}  // namespace qel::bench
