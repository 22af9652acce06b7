#pragma once

#include <cstdint>

#include "runtime/abi/module.h"

// Precompiled operators on one recording's whole lists. A loop over a list gains nothing from being
// inlined, and a call takes a hundredth of the time to compile. Part of the ABI from version 2.
namespace qel::abi {

// Kernels name a list by `index << kListShift | flags`, where the index is an input's or a
// buffer's.
inline constexpr int64_t kInBuffer = 1;
inline constexpr int64_t kNarrowList = 2;  // its bounds have 32 bits, and so none is infinite
inline constexpr int64_t kGaps = 4;        // what is meant is the time outside its intervals
inline constexpr int64_t kListShift = 3;

enum class Relation : int64_t { kOverlapping, kInside, kStarting, kEnding };
enum class Edge : int64_t { kOnset, kOffset, kJustBefore, kJustAfter };

// The shape of a window.
inline constexpr int64_t kLowClosed = 1;
inline constexpr int64_t kHighClosed = 2;
inline constexpr int64_t kEndless = 4;

// A function that computes something of Batch::recording for several users. The runtime remembers
// the result by `number << 1 | whether it depends on the wildcard`.
using Part = void (*)(Batch*);

// Each works on Batch::recording, and overwrites the buffer `out`, which is none of its operands.
// A signal's intervals are maximal. Events are sorted by start, may overlap, and are never gaps.
struct Kernels {
  // Signals. `out` is narrow only if the operands are, and the result is finite.
  void (*unite)(Batch*, int64_t out, int64_t a, int64_t b);
  void (*intersect)(Batch*, int64_t out, int64_t a, int64_t b);
  // `out` is narrow only if the signal is narrow and no gaps, and `low` is not negative.
  void (*widen)(Batch*, int64_t out, int64_t signal, int64_t low, int64_t high, int64_t shape);
  // Onsets may also be those of events, and may be narrow as for widen.
  void (*edges)(Batch*, int64_t out, int64_t signal, Edge);
  // Signals, into a wide buffer.
  void (*constant)(Batch*, int64_t out, int64_t holds);
  void (*copy)(Batch*, int64_t out, int64_t signal);
  // As copy, but after what `out` has. Gives its new size.
  int64_t (*append)(Batch*, int64_t out, int64_t signal);

  // Events, into a buffer as wide as they are. The first two give how many they kept.
  int64_t (*select)(Batch*, int64_t out, int64_t events, Relation, int64_t signal);
  int64_t (*lasting)(Batch*, int64_t out, int64_t events, Comparison, int64_t length);
  void (*join)(Batch*, int64_t out, int64_t events);  // gives the signal of their union
  void (*ends)(Batch*, int64_t out, int64_t events);  // the signal of their end points; wide

  int64_t (*size)(Batch*, int64_t events);
  int64_t (*count)(Batch*, int64_t events, Relation, int64_t signal);  // that `select` would keep
  int64_t (*duration)(Batch*, int64_t signal, int64_t within);         // in cells
  int64_t (*first)(Batch*, int64_t signal);
  int64_t (*holds)(Batch*, int64_t signal, int64_t time);  // by binary search

  // Each runs the part, unless that was done for this recording. One fills `list`; the other pushes
  // a measure.
  void (*need_list)(Batch*, int64_t key, Part, int64_t list);
  void (*push_part)(Batch*, int64_t key, Part);
};

}  // namespace qel::abi
