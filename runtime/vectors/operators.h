#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

// The dense work of a scan, on lists of 32-bit bounds, in vector code. It is written once, in
// loops.h, and compiled for each family of processors.
namespace qel::vectors {

// Start, end, start, end, ... A signal's intervals are maximal, and INT32_MAX is the end of time.
// Events are sorted by start, and may overlap.
using List = std::span<const int32_t>;

// An operator may read this many bounds past a list, and overwrite as many past its result.
inline constexpr size_t kSpareBounds = 32;

constexpr size_t room_to_merge(size_t bounds) { return 2 * bounds + 5 * kSpareBounds; }

// "The signal holds from `low` to `high` cells later", with 0 <= low <= high, and not empty.
struct Window {
  int32_t low = 0;
  int32_t high = 0;
  bool low_closed = true;
  bool high_closed = true;
};

// A test of rows, each of which has an interval in each of a few columns.
struct RowTest {
  static constexpr size_t kMostColumns = 8;
  // A bound is 2 * column for a start, one more for an end, or kZero.
  static constexpr uint32_t kZero = 2 * kMostColumns;
  // left - right < limit
  struct Comparison {
    uint32_t left = 0;
    uint32_t right = 0;
    int32_t limit = 0;
  };
  std::span<const int32_t* const> columns;
  std::span<const Comparison> comparisons;
  // In a proof, a row with an odd bound fails; but INT32_MAX counts as one less. Otherwise a row
  // whose first bound is odd passes.
  bool is_proof = false;
};

// How to move one recording's events at random, and keep them within it.
struct Moves {
  uint64_t stream = 0;  // with a bound's identity, it decides that bound's move
  int32_t most = 0;     // steps in either direction
  int32_t step = 0;     // in cells
  int32_t limit = 0;    // the recording's end
};

// The steps by which a bound moves: uniform from -most to most.
int32_t random_steps(uint32_t identity, uint64_t stream, int32_t most);

// Each that writes a list gives the number of its bounds.
struct Operators {
  std::string_view name;
  // For these three, `out` has room_to_merge(), of which they use the end as scratch.
  size_t (*unite)(List a, List b, int32_t* out);
  size_t (*intersect)(List a, List b, int32_t* out);
  size_t (*subtract)(List a, List b, int32_t* out);
  // It also joins events that overlap, if their ends rise.
  size_t (*widen)(List signal, Window window, int32_t* out);
  // The events that start where the signal holds, or in its gaps. A null `out` only counts.
  size_t (*select_starting)(List events, List signal, bool gaps, int32_t* out);
  // The total length of a signal, in ticks.
  int64_t (*add_ticks)(List signal);
  void (*copy_wide)(List list, int64_t* out);
  // For each of the sorted times, how many of the sorted keys lie in [time + from, time + to).
  void (*count_around)(std::span<const int32_t> keys, std::span<const int32_t> times, int32_t from,
                       int32_t to, int64_t* out);
  // Sets the bit of each row that passes, and perhaps some past the last.
  void (*test_rows)(const RowTest& test, size_t rows, uint64_t* passed);
  // Group g has the rows from offsets[g] to offsets[g + 1], less offsets[0]. This sets the bit of
  // each group in which one of the first 24 rows has its bit set, and with `or_longer` also of each
  // that has more rows.
  void (*find_groups)(const uint64_t* row_bits, std::span<const uint32_t> offsets, bool or_longer,
                      uint64_t* found);
  // Moves each bound by its random_steps(). An event that would end before it starts becomes a
  // point. Gives whether the starts still rise, and so do the ends.
  bool (*move)(List events, const uint32_t* identities, const Moves& moves, int32_t* out);
};

// The forms that this processor can run, the fastest first. The last is portable.
std::vector<const Operators*> runnable_forms();
// The fastest, unless the environment variable QEL_VECTORS names another.
const Operators& chosen_form();

}  // namespace qel::vectors
