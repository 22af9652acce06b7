#include "runtime/store/intervals.h"

#include <algorithm>
#include <array>
#include <functional>

#include "runtime/store/files.h"

namespace qel::store {
namespace {

// `intervals` is anything that gives a CellRange by its number.
template <class Intervals>
void summarise(const Intervals& intervals, uint32_t first, uint32_t last, unsigned shift,
               uint8_t* summary) {
  uint32_t next = first;
  for (size_t bucket = 0; bucket < kSummaryBuckets; ++bucket) {
    while (next < last && intervals[next].end <= static_cast<Cell>(bucket << shift)) ++next;
    summary[bucket] = static_cast<uint8_t>(std::min<uint32_t>(next - first, UINT8_MAX));
  }
}

void spread_offsets(std::span<const uint32_t> listed, const uint32_t* offsets,
                    std::span<uint32_t> spread) {
  auto next = spread.begin();
  for (size_t i = 0; i < listed.size(); ++i) {
    const auto after = spread.begin() + listed[i] + 1;
    std::fill(next, after, offsets[i]);
    next = after;
  }
  std::fill(next, spread.end(), offsets[listed.size()]);
}

template <class Bound>
std::vector<Bound> bounds_of(const std::vector<CellRange>& ranges) {
  std::vector<Bound> bounds(2 * ranges.size());
  for (size_t i = 0; i < ranges.size(); ++i) {
    bounds[2 * i] = static_cast<Bound>(ranges[i].start);
    bounds[2 * i + 1] = static_cast<Bound>(ranges[i].end);
  }
  return bounds;
}

// Every query pays for this, so it works on a recording's sixteen buckets at once.
bool summary_in_range(const Column& column, size_t recordings) {
  using Row = uint8_t __attribute__((vector_size(kSummaryBuckets)));
  Row excess{};
  for (size_t r = 0; r < recordings; ++r) {
    const auto count = static_cast<uint8_t>(
        std::min<uint32_t>(column.offsets[r + 1] - column.offsets[r], UINT8_MAX));
    Row row;
    std::memcpy(&row, column.summary + r * kSummaryBuckets, sizeof row);
    excess |= std::bit_cast<Row>(row > count);
  }
  return std::bit_cast<std::array<uint64_t, 2>>(excess) == std::array<uint64_t, 2>{};
}

}  // namespace

IntervalList IntervalList::merged() const {
  IntervalList stretches = *this;
  std::vector<CellRange>& joined = stretches.ranges;
  uint32_t count = 0;
  for (size_t i = 0; i < recordings.size(); ++i) {
    joined[count++] = ranges[offsets[i]];
    for (size_t next = offsets[i] + 1; next < offsets[i + 1]; ++next) {
      if (ranges[next].start > joined[count - 1].end) {
        joined[count++] = ranges[next];
      } else {
        joined[count - 1].end = std::max(joined[count - 1].end, ranges[next].end);
      }
    }
    stretches.offsets[i + 1] = count;
  }
  joined.resize(count);
  return stretches;
}

size_t IntervalList::count_points_at(std::span<const Cell> ends) const {
  size_t count = 0;
  for (size_t i = 0; i < recordings.size(); ++i) {
    if (ranges[offsets[i + 1] - 1].start == ends[recordings[i]]) ++count;
  }
  return count;
}

Bytes encode_intervals(const IntervalList& list, const ColumnShape& shape) {
  ByteWriter writer;
  if (shape.summarised && !shape.sparse) {
    std::vector<uint8_t> summary(shape.recordings * kSummaryBuckets);
    for (size_t i = 0; i < list.recordings.size(); ++i) {
      summarise(list.ranges, list.offsets[i], list.offsets[i + 1], shape.summary_shift,
                &summary[list.recordings[i] * kSummaryBuckets]);
    }
    writer.array(summary);
  }
  if (shape.wide) {
    writer.array(bounds_of<int64_t>(list.ranges));
  } else {
    writer.array(bounds_of<int32_t>(list.ranges));
  }
  if (shape.sparse) {
    writer.array(list.offsets);
    writer.array(list.recordings);
  } else {
    std::vector<uint32_t> offsets(shape.recordings + 1);
    spread_offsets(list.recordings, list.offsets.data(), offsets);
    writer.array(offsets);
  }
  return writer.take();
}

StoredIntervals::StoredIntervals(ByteSpan bytes, const ColumnShape& shape) : shape_(shape) {
  ByteReader reader(bytes);
  if (shape.summarised && !shape.sparse) {
    stored_.summary = reader.array<uint8_t>(shape.recordings * kSummaryBuckets).data();
  }
  stored_.wide = shape.wide;
  stored_.bounds =
      reader.raw(2 * shape.intervals * (shape.wide ? sizeof(int64_t) : sizeof(int32_t))).data();
  const auto offsets = reader.array<uint32_t>((shape.sparse ? shape.listed : shape.recordings) + 1);
  stored_.offsets = offsets.data();
  if (shape.sparse) listed_ = reader.array<uint32_t>(shape.listed);
  reader.finish();

  require(checked_total(offsets) == shape.intervals, "its offsets are out of range");
  require(std::ranges::adjacent_find(listed_, std::greater_equal()) == listed_.end() &&
              (listed_.empty() || listed_.back() < shape.recordings),
          "its recordings are out of range");
  require(stored_.summary == nullptr || summary_in_range(stored_, shape.recordings),
          "its summary is out of range");
}

std::pair<uint32_t, uint32_t> StoredIntervals::rows(size_t recording) const {
  size_t position = recording;
  if (shape_.sparse) {
    const auto found = std::ranges::lower_bound(listed_, recording);
    if (found == listed_.end() || *found != recording) return {0, 0};
    position = static_cast<size_t>(found - listed_.begin());
  }
  return {stored_.offsets[position], stored_.offsets[position + 1]};
}

ExpandedColumn StoredIntervals::expand(bool summarised) const {
  ExpandedColumn expanded{stored_, nullptr};
  if (!summarised) expanded.column.summary = nullptr;
  if (summarised && !shape_.summarised) {
    expanded.column.summary = empty_column(shape_.wide).summary;
    summarised = false;
  }
  if (!shape_.sparse) return expanded;

  const size_t summary_size = summarised ? shape_.recordings * kSummaryBuckets : 0;
  const size_t offset_count = shape_.recordings + 1;
  expanded.storage =
      allocate_aligned(summary_size + offset_count * sizeof(uint32_t) + 2 * kColumnPadding);
  auto* summary = reinterpret_cast<uint8_t*>(expanded.storage.get() + kColumnPadding);
  auto* offsets = reinterpret_cast<uint32_t*>(summary + summary_size);
  spread_offsets(listed_, stored_.offsets, {offsets, offset_count});
  expanded.column.offsets = offsets;
  if (!summarised) return expanded;

  for (const uint32_t r : listed_) {
    summarise(stored_, offsets[r], offsets[r + 1], shape_.summary_shift,
              summary + r * kSummaryBuckets);
  }
  expanded.column.summary = summary;
  return expanded;
}

IntervalList StoredIntervals::list() const {
  IntervalList list;
  list.ranges.reserve(shape_.intervals);
  for (uint32_t i = 0; i < (shape_.sparse ? shape_.listed : shape_.recordings); ++i) {
    for (size_t row = stored_.offsets[i]; row < stored_.offsets[i + 1]; ++row) {
      list.add(shape_.sparse ? listed_[i] : i, stored_[row]);
    }
  }
  return list;
}

Column empty_column(bool wide) {
  static const std::shared_ptr<std::byte> zeros =
      allocate_aligned(kSegmentRecordings * kSummaryBuckets + 2 * kColumnPadding);
  const std::byte* start = zeros.get() + kColumnPadding;
  return {reinterpret_cast<const uint32_t*>(start), start, reinterpret_cast<const uint8_t*>(start),
          wide};
}

}  // namespace qel::store
