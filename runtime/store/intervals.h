#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "runtime/store/bytes.h"
#include "runtime/store/segment.h"

// The parts that hold a label's stretches or its events.
namespace qel::store {

// One label's intervals, as a segment is built: recordings[i] has offsets[i] to offsets[i + 1].
struct IntervalList {
  std::vector<uint32_t> recordings;
  std::vector<uint32_t> offsets = {0};
  std::vector<CellRange> ranges;

  // Recordings come in order, and so do the intervals of each.
  void add(uint32_t recording, CellRange range) { *extend(recording, 1) = range; }
  // Makes room for that many, which must not be 0.
  CellRange* extend(uint32_t recording, size_t count) {
    if (recordings.empty() || recordings.back() != recording) {
      recordings.push_back(recording);
      offsets.push_back(offsets.back());
    }
    offsets.back() += count;
    ranges.resize(offsets.back());
    return &ranges[ranges.size() - count];
  }
  // Keeps the memory.
  void clear() {
    recordings.clear();
    offsets.resize(1);
    ranges.clear();
  }
  // Joins the intervals that touch or overlap.
  IntervalList merged() const;
  size_t count_points_at(std::span<const Cell> ends) const;

  friend bool operator==(const IntervalList&, const IntervalList&) = default;
};

struct ColumnShape {
  size_t recordings = 0;  // in the segment
  size_t listed = 0;      // of those, how many have an interval
  size_t intervals = 0;
  bool wide = false;
  bool sparse = false;
  bool summarised = false;
  unsigned summary_shift = 0;
};

Bytes encode_intervals(const IntervalList& list, const ColumnShape& shape);

// A Column, with the arrays that had to be made for it.
struct ExpandedColumn {
  Column column;
  std::shared_ptr<std::byte> storage;
};

class StoredIntervals {
 public:
  // Throws Damage unless the offsets and the summary stay within the intervals.
  StoredIntervals(ByteSpan bytes, const ColumnShape& shape);

  // A recording's first interval, and the one after its last.
  std::pair<uint32_t, uint32_t> rows(size_t recording) const;
  CellRange operator[](size_t interval) const { return stored_[interval]; }

  ExpandedColumn expand(bool summarised) const;
  IntervalList list() const;

 private:
  ColumnShape shape_;
  Column stored_;  // if sparse, its offsets are those of `listed_`
  std::span<const uint32_t> listed_;
};

Column empty_column(bool wide);

}  // namespace qel::store
