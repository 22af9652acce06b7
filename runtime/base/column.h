#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/base/cells.h"

// How the store lays out intervals, for the indexes that are built on them.
namespace qel::store {

// Vector loads may read this many bytes before and after any array of a Column.
inline constexpr size_t kColumnPadding = 256;
inline constexpr size_t kSummaryBuckets = 16;

// The intervals of one label in every recording of a segment.
struct Column {
  // Recording r has the intervals offsets[r] to offsets[r + 1], sorted by start and then by end.
  const uint32_t* offsets = nullptr;
  // Start, end, start, end, ... as cells: int32_t below INT32_MAX, or int64_t if `wide`.
  const void* bounds = nullptr;
  // Stretches only: summary[r * kSummaryBuckets + b] is how many of recording r's stretches have
  // end <= b << Segment::summary_shift(), or 255 if more do.
  const uint8_t* summary = nullptr;
  bool wide = false;

  CellRange operator[](size_t interval) const {
    if (wide) return range_at<int64_t>(interval);
    return range_at<int32_t>(interval);
  }

 private:
  template <class Bound>
  CellRange range_at(size_t interval) const {
    const Bound* pair = static_cast<const Bound*>(bounds) + 2 * interval;
    return {pair[0], pair[1]};
  }
};

}  // namespace qel::store
