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

// "The signal holds from `low` to `high` cells later", with 0 <= low <= high, and not empty.
struct Window {
  int32_t low = 0;
  int32_t high = 0;
  bool low_closed = true;
  bool high_closed = true;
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
  size_t (*unite)(List a, List b, int32_t* out);
  size_t (*intersect)(List a, List b, int32_t* out);
  // It also joins events that overlap, if their ends rise.
  size_t (*widen)(List signal, Window window, int32_t* out);
  // The events that start where the signal holds, or in its gaps. A null `out` only counts.
  size_t (*select_starting)(List events, List signal, bool gaps, int32_t* out);
  // The total length of a signal, in ticks.
  int64_t (*add_ticks)(List signal);
  void (*copy_wide)(List list, int64_t* out);
  // Moves each bound by its random_steps(). An event that would end before it starts becomes a
  // point. Gives whether the starts still rise, and so do the ends.
  bool (*move)(List events, const uint32_t* identities, const Moves& moves, int32_t* out);
};

// The forms that this processor can run, the fastest first. The last is portable.
std::vector<const Operators*> runnable_forms();
// The fastest, unless the environment variable QEL_VECTORS names another.
const Operators& chosen_form();

}  // namespace qel::vectors
