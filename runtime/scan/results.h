#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/base/cells.h"
#include "runtime/store/segment.h"

// What a query found in a run of one segment's recordings.
namespace qel::scan {

struct Batch {
  const store::Segment* segment = nullptr;
  size_t first = 0;
  size_t count = 0;
};

struct Hit {
  uint32_t recording = 0;  // within the segment
  uint32_t label = 0;      // into Query::wildcard_labels(), if the formula has a wildcard
  friend auto operator<=>(const Hit&, const Hit&) = default;
};

struct Cohort {
  Batch batch;
  std::vector<Hit> hits;
};

struct SatisfactionSet {
  Hit hit;
  int64_t ticks_per_second = 1;  // a multiple of the segment's
  size_t first = 0;
  size_t count = 0;
  // If the formula is unknown at some times, the intervals where it may hold; else none.
  size_t first_hoped = 0;
  size_t hoped_count = 0;
};

struct Intervals {
  Batch batch;
  std::vector<SatisfactionSet> sets;  // none is empty
  std::span<const Cell> bounds;
  std::span<const Cell> hoped_bounds;

  CellRange interval(const SatisfactionSet& set, size_t index) const {
    const Cell* pair = bounds.data() + 2 * (set.first + index);
    return {pair[0], pair[1]};
  }
  CellRange hoped(const SatisfactionSet& set, size_t index) const {
    const Cell* pair = hoped_bounds.data() + 2 * (set.first_hoped + index);
    return {pair[0], pair[1]};
  }
};

struct WitnessPiece {
  std::string_view label;
  bool holds = true;  // a stretch, or a gap
  CellRange range;
};

struct Witness {
  Hit hit;
  int64_t ticks_per_second = 1;
  size_t first = 0;
  size_t count = 0;
  std::vector<Rational> values;  // of Query::variables(), in seconds, if asked for
};

struct Witnesses {
  Batch batch;
  std::vector<Witness> witnesses;
  std::vector<WitnessPiece> all_pieces;

  // In the order of their starts.
  std::span<const WitnessPiece> pieces(const Witness& witness) const {
    return std::span(all_pieces).subspan(witness.first, witness.count);
  }
};

// Numbered as a scanner's tests are.
enum class Verdict : uint8_t { kFailed, kMet, kUnknown };

// Row by row: a row for each recording of the batch, and a column for each criterion.
struct Verdicts {
  Batch batch;
  size_t criteria = 0;
  std::vector<Verdict> verdicts;
  std::vector<std::optional<Rational>> values;  // of the measure that it tests, if that is known
};

struct EventRow {
  uint32_t recording = 0;  // within the segment
  CellRange range;         // may be endless
  int64_t ticks_per_second = 1;
};

struct Measures {
  Batch batch;
  std::vector<uint32_t> recordings;             // within the segment: one for each row
  std::vector<std::optional<Rational>> fields;  // row by row; an unknown value is empty
  // For each column that is just a covariate, its values in the segment, texts included.
  std::vector<std::optional<store::ValueColumn>> covariates;
  // Only in a table with a row for each event: each row's, and each field's text, or null.
  std::vector<EventRow> events;
  std::vector<const std::string*> texts;
};

struct Summary {
  uint64_t hits = 0;
  uint64_t unknown = 0;         // recordings left out, or with empty fields, for a missing value
  uint64_t no_start_time = 0;   // the same, for a formula that reads the clock
  uint64_t capped = 0;          // hits that have more witnesses than were listed
  uint64_t unknown_where = 0;   // recordings left out of a table, as its formula is unknown
  uint64_t skipped_events = 0;  // by a loop, for a missing attribute
  uint64_t partly_unknown =
      0;  // recordings with intervals, whose formula is unknown at other times

  Summary& operator+=(const Summary& other) {
    hits += other.hits;
    unknown += other.unknown;
    no_start_time += other.no_start_time;
    capped += other.capped;
    skipped_events += other.skipped_events;
    unknown_where += other.unknown_where;
    partly_unknown += other.partly_unknown;
    return *this;
  }
};

}  // namespace qel::scan
