#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <vector>

#include "runtime/store/database.h"
#include "test/bench/race.h"

// The generated cohorts that the races share.
namespace qel::bench {

// Generated cohorts tick in milliseconds, and every event is closed on the left alone. The peers
// may rely on both. Sums of times in an Answer are in ticks.
inline constexpr int64_t kCohortTicks = 1000;

// Without a folder, cohorts are made in memory.
void keep_cohorts_in(const std::filesystem::path& folder);
const store::Database& cohort(size_t scale);
// 1 for a smoke run, up to 100 for a quick one, and up to 1000 for a full one.
std::vector<size_t> scales();
// The first `count` generated nights, each made `stretch` times as long, in memory.
store::Database long_nights(size_t count, unsigned stretch);

// Adds up work(segment, the number of its first recording) over the segments, on one thread.
Answer over_segments(const store::Database& database,
                     const std::function<Answer(const store::Segment&, size_t)>& work);

// Writes LABEL.bin for each label: rows of three int32, recording, start and end in ticks.
// In recordings.bin the rows are recording, start time after midnight, and end.
// desaturations.bin is SPO2_DESAT.bin with three more: baseline, drop and nadir.
void dump_columns(const store::Database& database, const std::filesystem::path& folder);

// A column as a hand-written loop reads it.
class PlainColumn {
 public:
  struct Interval {
    int32_t start;
    int32_t end;
  };
  explicit PlainColumn(const store::Column& column)
      : offsets_(column.offsets), intervals_(static_cast<const Interval*>(column.bounds)) {}

  std::span<const Interval> operator[](size_t recording) const {
    return {intervals_ + offsets_[recording], intervals_ + offsets_[recording + 1]};
  }

 private:
  const uint32_t* offsets_;
  const Interval* intervals_;
};

constexpr int32_t cells_of(int32_t seconds) { return 2 * kCohortTicks * seconds; }
// What an interval adds to an Answer.
constexpr uint64_t ticks_in(Cell start, Cell end) { return (start >> 1) + (end >> 1); }
// When the recording started, in cells after midnight.
int32_t start_cell(const store::Segment& segment, size_t recording);

}  // namespace qel::bench
