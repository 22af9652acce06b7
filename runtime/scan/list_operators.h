#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "runtime/abi/kernels.h"
#include "runtime/base/choose.h"

// The loops behind abi::Kernels. A list is start, end, start, end, ...; each function that writes
// one gives its size, and may touch one interval past that. Which way a step goes depends on the
// data, so none of them branches on it.
namespace qel::scan::lists {

template <class Bound>
using Bounds = std::span<const Bound>;

template <class Bound>
inline constexpr Bound kForever =
    sizeof(Bound) == 4 ? std::numeric_limits<Bound>::max() : static_cast<Bound>(abi::kInfinite);

inline int64_t point_of(int64_t bound) { return bound & ~int64_t{1}; }

// Joins intervals, which come in the order of their starts and are not empty.
template <class Bound>
class Joiner {
 public:
  explicit Joiner(Bound* out) : out_(out) {}

  void add(Bound start, Bound end) {
    out_[size_] = start;
    size_ += 2 * static_cast<size_t>(start > reach_);
    reach_ = choose(end > reach_, end, reach_);
    out_[size_ - 1] = reach_;
  }
  template <class From>
  void add_all(Bounds<From> list) {
    for (size_t i = 0; i < list.size(); i += 2) add(list[i], list[i + 1]);
  }
  size_t size() const { return size_; }

 private:
  Bound* out_;
  size_t size_ = 0;
  Bound reach_ = -1;
};

// It needs room for one more interval than the list has.
template <class From, class To>
size_t complement(Bounds<From> list, To* out) {
  To* next = out;
  if (!list.empty() && list.front() == 0) {
    list = list.subspan(1);
  } else {
    *next++ = 0;
  }
  next = std::copy(list.begin(), list.end(), next);
  if (next[-1] >= std::min<int64_t>(kForever<To>, abi::kFar)) return next - 1 - out;
  *next = kForever<To>;
  return next + 1 - out;
}

template <class Bound>
size_t unite(Bounds<Bound> a, Bounds<Bound> b, Bound* out) {
  Joiner<Bound> joiner(out);
  const Bound* left = a.data();
  const Bound* right = b.data();
  const Bound* const left_end = left + a.size();
  const Bound* const right_end = right + b.size();
  while (left != left_end && right != right_end) {
    const bool from_left = left[0] <= right[0];
    const Bound* taken = choose(from_left, left, right);
    joiner.add(taken[0], taken[1]);
    left = choose(from_left, left + 2, left);
    right = choose(from_left, right, right + 2);
  }
  joiner.add_all(left != left_end ? Bounds<Bound>(left, left_end)
                                  : Bounds<Bound>(right, right_end));
  return joiner.size();
}

template <class Bound>
size_t intersect(Bounds<Bound> a, Bounds<Bound> b, Bound* out) {
  const Bound* left = a.data();
  const Bound* right = b.data();
  const Bound* const left_end = left + a.size();
  const Bound* const right_end = right + b.size();
  if (a.empty() || b.empty()) return 0;
  size_t size = 0;
  Bound left_stop = left[1];
  Bound right_stop = right[1];
  while (left != left_end && right != right_end) {
    // Loading these before the step is decided halves the chain that each step waits on.
    const Bound left_next = left[3];
    const Bound right_next = right[3];
    const bool left_ends = left_stop <= right_stop;
    const Bound start = choose(left[0] > right[0], left[0], right[0]);
    const Bound end = choose(left_ends, left_stop, right_stop);
    out[size] = start;
    out[size + 1] = end;
    size += 2 * static_cast<size_t>(start < end);
    left_stop = choose(left_ends, left_next, left_stop);
    right_stop = choose(left_ends, right_stop, right_next);
    left = choose(left_ends, left + 2, left);
    right = choose(left_ends, right, right + 2);
  }
  return size;
}

// Joins what `map` makes of each interval. That must keep the order of starts, and may be empty.
template <class Bound, class Map>
size_t transform(Bounds<Bound> list, int64_t* out, Map map) {
  Joiner<int64_t> joiner(out);
  for (size_t i = 0; i < list.size(); i += 2) {
    const auto [start, end] = map(int64_t{list[i]}, int64_t{list[i + 1]});
    if (start < end) joiner.add(start, end);
  }
  const size_t size = joiner.size();
  if (size > 0 && out[size - 1] >= abi::kFar) out[size - 1] = abi::kInfinite;
  return size;
}

template <class Bound>
size_t onsets(Bounds<Bound> list, Bound* out) {
  Joiner<Bound> joiner(out);
  for (size_t i = 0; i < list.size(); i += 2) joiner.add(list[i] & ~1, list[i] | 1);
  return joiner.size();
}

// How many bounds are at or before `time`: odd if the signal holds there.
template <class Bound>
[[gnu::always_inline]] inline size_t rank(Bounds<Bound> list, int64_t time) {
  if (list.empty()) return 0;
  const Bound* base = list.data();
  for (size_t left = list.size(); left > 1; left -= left / 2) {
    base = choose(base[left / 2] <= time, base + left / 2, base);
  }
  return static_cast<size_t>(base - list.data()) + static_cast<size_t>(*base <= time);
}

template <abi::Relation kRelation>
int64_t time_asked(int64_t start, int64_t end) {
  if (kRelation == abi::Relation::kEnding) return point_of(end);
  return kRelation == abi::Relation::kStarting ? point_of(start) : start;
}

// Each event makes a binary search of its own, so that the processor overlaps them, and their ends
// may come in any order. A null `out` only counts their bounds. In a long signal, a block of events
// searches only the part that it spans.
template <abi::Relation kRelation, class Event, class Bound>
size_t select(Bounds<Event> events, Bounds<Bound> signal, bool gaps, Event* out) {
  using enum abi::Relation;
  constexpr size_t kBlock = 64;
  constexpr size_t kLong = 256;
  size_t size = 0;
  for (size_t first = 0; first < events.size(); first += kBlock) {
    const Bounds<Event> block = events.subspan(first, std::min(kBlock, events.size() - first));
    size_t skipped = 0;
    Bounds<Bound> spanned = signal;
    if (signal.size() > kLong) {
      int64_t latest = 0;
      for (size_t i = 0; i < block.size(); i += 2)
        latest = std::max(latest, time_asked<kRelation>(block[i], block[i + 1]));
      skipped = rank(signal, point_of(block[0]));
      spanned = signal.subspan(skipped, rank(signal, latest) - skipped);
    }
    for (size_t i = 0; i < block.size(); i += 2) {
      const Event start = block[i];
      const Event end = block[i + 1];
      const size_t passed = skipped + rank(spanned, time_asked<kRelation>(start, end));
      bool kept = (passed % 2 != 0) != gaps;
      if (kRelation == kEnding) kept &= int64_t{end} < abi::kFar;
      if (kRelation == kOverlapping || kRelation == kInside) {
        const Bound next = signal.data()[passed];
        const bool changes = choose(passed < signal.size(), next < end, false);
        kept = kRelation == kOverlapping ? kept | changes : kept & !changes;
      }
      if (out != nullptr) {
        out[size] = start;
        out[size + 1] = end;
      }
      size += 2 * static_cast<size_t>(kept);
    }
  }
  return size;
}

// Keeps the events whose length, in cells, is in [least, most], or if `outside` those whose is not.
template <class Event>
size_t lasting(Bounds<Event> events, int64_t least, int64_t most, bool outside, Event* out) {
  size_t size = 0;
  for (size_t i = 0; i < events.size(); i += 2) {
    const int64_t length = point_of(events[i + 1]) - point_of(events[i]);
    out[size] = events[i];
    out[size + 1] = events[i + 1];
    size += 2 * static_cast<size_t>(((length >= least) & (length <= most)) != outside);
  }
  return size;
}

// The ticks of the list that lie in [from, to).
template <class Bound>
int64_t ticks_within(Bounds<Bound> list, int64_t from, int64_t to) {
  if (list.empty()) return 0;
  int64_t ticks = 0;
  for (size_t i = rank(list, from) & ~size_t{1}; i < list.size() && list[i] < to; i += 2) {
    ticks += (std::min<int64_t>(list[i + 1], to) >> 1) - (std::max<int64_t>(list[i], from) >> 1);
  }
  return ticks;
}

}  // namespace qel::scan::lists
