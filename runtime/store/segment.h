#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/column.h"
#include "runtime/base/recording.h"

namespace qel::store {

inline constexpr size_t kSegmentRecordings = 4096;
// A dictionary-coded attribute or covariate: row i has values[code(i) - 1], or none if code(i) is
// 0.
struct ValueColumn {
  std::span<const Value> values;
  const void* codes = nullptr;
  // 1, 2 or 4; or 0 if all rows are alike: they have values[0], or none if `values` is empty.
  unsigned code_bytes = 0;

  uint32_t code(size_t row) const {
    switch (code_bytes) {
      case 0: return values.empty() ? 0 : 1;
      case 1: return static_cast<const uint8_t*>(codes)[row];
      case 2: return static_cast<const uint16_t*>(codes)[row];
      default: return static_cast<const uint32_t*>(codes)[row];
    }
  }
  const Value* operator[](size_t row) const {
    return code(row) == 0 ? nullptr : &values[code(row) - 1];
  }
};

struct LabelStatistics {
  uint64_t events = 0;
  uint64_t stretches = 0;
  uint64_t recordings = 0;  // that have an event
  // Stretches that are just the point `end`, and so lie outside the window [0, end).
  uint64_t points_at_end = 0;

  LabelStatistics& operator+=(const LabelStatistics& other) {
    events += other.events;
    stretches += other.stretches;
    recordings += other.recordings;
    points_at_end += other.points_at_end;
    return *this;
  }
};

// Sizes in bytes. The total also counts subjects, covariates and padding.
struct Footprint {
  uint64_t total = 0;
  uint64_t intervals = 0;  // times and labels
  uint64_t attributes = 0;
  uint64_t indexes = 0;
};

class Jitterer;
class Replicate;
class Study;

// Up to kSegmentRecordings recordings, immutable, laid out by label. Safe to share among threads.
// Each part is verified when it is first asked for; damage is an InputError that names the file.
class Segment {
 public:
  struct Contents;
  explicit Segment(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

  size_t size() const;
  int64_t ticks_per_second() const;
  bool wide() const;
  unsigned summary_shift() const;
  // At least every bound and every recording's end; below kCellLimit.
  Cell last_cell() const;

  std::string_view subject(size_t recording) const;
  std::optional<size_t> find_subject(std::string_view name) const;
  // Each recording's `end`, as the (even) cell of that point.
  std::span<const Cell> ends() const;
  std::optional<StartTime> start_time(size_t recording) const;
  std::vector<std::string> sources(size_t recording) const;

  // Sorted, and without kRecordingLabel. A label's position here is its number in the indexes.
  std::span<const std::string> labels() const;
  std::optional<size_t> find_label(std::string_view label) const;
  // Where a name is no label, the functions below take it as a spelling (see spellings.h).
  // This gives the name under which they serve both, for a name in a formula.
  std::string_view resolve(std::string_view name) const;
  LabelStatistics statistics(std::string_view label) const;
  // Maximal intervals; also of kRecordingLabel. An absent label gives an empty column.
  Column stretches(std::string_view label) const;
  // The label's number, if checked_list() can give the stretches of one recording at a time. That
  // reads and verifies no others.
  std::optional<size_t> find_checked(std::string_view label) const;
  std::span<const int32_t> checked_list(size_t label, size_t recording) const;
  // Where any of these labels holds, if the segment stores that.
  std::optional<Column> stored_union(std::span<const std::string_view> labels) const;
  // Events as scored; for kRecordingLabel, its stretches.
  Column events(std::string_view label) const;

  std::span<const std::string> attribute_names() const;
  // One row for each interval of events(label). An absent attribute has no values.
  ValueColumn attribute(std::string_view label, std::string_view name) const;
  std::span<const std::string> covariate_names() const;
  // One row for each recording. In a database, this also serves flagged(KIND).
  ValueColumn covariate(std::string_view name) const;

  // What made it, if it is a copy whose times may have moved.
  std::shared_ptr<const Jitterer> jitterer() const;
  bool indexed() const;
  // One of the parts that index::build_segment_index made, 64-byte aligned and padded.
  std::span<const std::byte> index_part(size_t part) const;

  // Whether its findings are stored. Those of a version 1 segment are worked out when asked for.
  bool audited() const;

  // All that was stored of one recording. Of its findings, those that import made.
  Recording read(size_t recording) const;

  Footprint footprint() const;
  // Checks every byte, and that the parts agree with each other.
  void verify() const;
  // For the store's own use.
  const Contents& contents() const { return *contents_; }

 private:
  friend class Database;
  friend class Jitterer;

  std::shared_ptr<const Contents> contents_;
  std::shared_ptr<const Study> study_;
  std::shared_ptr<const Replicate> replicate_;  // if set, it has the times (see jitter.h)
};

}  // namespace qel::store
