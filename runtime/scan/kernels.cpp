#include "runtime/abi/kernels.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "runtime/scan/frame.h"
#include "runtime/scan/list_operators.h"
#include "runtime/vectors/operators.h"

namespace qel::scan {

// Finds the lists that a kernel's arguments name, and runs a loop on them: vector code for
// 32-bit lists where there is some, and else one of list_operators.h.
struct Kernels {
  using Batch = abi::Batch;
  template <class Bound>
  using Bounds = lists::Bounds<Bound>;
  static constexpr size_t kSpareBounds = vectors::kSpareBounds;

  static Frame& frame(Batch* batch) { return *static_cast<Frame*>(batch); }
  static const vectors::Operators& vector(Batch* batch) { return frame(batch).vectors_; }
  static abi::Buffer& buffer(Batch* batch, int64_t list) {
    return batch->buffers[list >> abi::kListShift];
  }
  static bool is_narrow(int64_t list) { return (list & abi::kNarrowList) != 0; }
  static bool is_gaps(int64_t list) { return (list & abi::kGaps) != 0; }

  template <class Bound>
  [[gnu::always_inline]] static Bounds<Bound> stored(Batch* batch, int64_t list) {
    if ((list & abi::kInBuffer) != 0) {
      const abi::Buffer& found = buffer(batch, list);
      return {reinterpret_cast<const Bound*>(found.data), static_cast<size_t>(found.size)};
    }
    const abi::Column& column = batch->columns[list >> abi::kListShift];
    const size_t first = column.offsets[batch->recording];
    return {static_cast<const Bound*>(column.bounds) + 2 * first,
            2 * (column.offsets[batch->recording + 1] - first)};
  }

  template <class Visit>
  [[gnu::always_inline]] static auto with_stored(Batch* batch, int64_t list, Visit visit) {
    return is_narrow(list) ? visit(stored<int32_t>(batch, list))
                           : visit(stored<int64_t>(batch, list));
  }

  template <class From, class To>
  static size_t convert(Batch* batch, Bounds<From> from, bool gaps, To* to) {
    if (gaps) return lists::complement(from, to);
    if constexpr (sizeof(From) < sizeof(To)) {
      vector(batch).copy_wide(from, to);
    } else {
      std::copy(from.begin(), from.end(), to);
    }
    return from.size();
  }

  // The intervals that `list` means, at this width. It may use one of the two scratch lists.
  template <class Bound>
  [[gnu::always_inline]] static Bounds<Bound> spelled_out(Batch* batch, int64_t list,
                                                          size_t scratch) {
    const bool serves = !is_gaps(list) && is_narrow(list) == (sizeof(Bound) == 4);
    return serves ? stored<Bound>(batch, list) : converted<Bound>(batch, list, scratch);
  }

  template <class Bound>
  static Bounds<Bound> converted(Batch* batch, int64_t list, size_t scratch) {
    return with_stored(batch, list, [&](auto from) {
      std::vector<int64_t>& cells = frame(batch).scratch_lists_[scratch];
      if (cells.size() < from.size() + kSpareBounds) cells.resize(2 * from.size() + kSpareBounds);
      auto* to = reinterpret_cast<Bound*>(cells.data());
      return Bounds<Bound>(to, convert(batch, from, is_gaps(list), to));
    });
  }

  template <class Bound>
  static Bound* room(Batch* batch, int64_t out, size_t bounds) {
    abi::Buffer& found = buffer(batch, out);
    const auto needed = static_cast<int64_t>(bounds + kSpareBounds);
    if (needed > found.capacity) [[unlikely]]
      batch->primitives->grow(batch, &found, needed);
    return reinterpret_cast<Bound*>(found.data);
  }

  // Gives the number of intervals.
  static int64_t finish(Batch* batch, int64_t out, size_t bounds) {
    buffer(batch, out).size = static_cast<int64_t>(bounds);
    return static_cast<int64_t>(bounds / 2);
  }

  template <class Bound>
  using Merge = size_t (*)(Bounds<Bound>, Bounds<Bound>, Bound*);

  template <class Bound>
  static void merge(Batch* batch, int64_t out, int64_t a, int64_t b, Merge<Bound> loop) {
    const Bounds<Bound> left = spelled_out<Bound>(batch, a, 0);
    const Bounds<Bound> right = spelled_out<Bound>(batch, b, 1);
    finish(batch, out,
           loop(left, right,
                room<Bound>(batch, out, vectors::room_to_merge(left.size() + right.size()))));
  }

  static void unite(Batch* batch, int64_t out, int64_t a, int64_t b) {
    if (is_narrow(out)) return merge<int32_t>(batch, out, a, b, vector(batch).unite);
    merge<int64_t>(batch, out, a, b, lists::unite<int64_t>);
  }

  static void intersect(Batch* batch, int64_t out, int64_t a, int64_t b) {
    if (!is_narrow(out)) return merge<int64_t>(batch, out, a, b, lists::intersect<int64_t>);
    if (is_gaps(a)) std::swap(a, b);
    merge<int32_t>(batch, out, a, b & ~abi::kGaps,
                   is_gaps(b) ? vector(batch).subtract : vector(batch).intersect);
  }

  template <class Map>
  static void transform(Batch* batch, int64_t out, int64_t signal, Map map) {
    const auto run = [&](auto from) {
      return finish(batch, out,
                    lists::transform(from, room<int64_t>(batch, out, from.size()), map));
    };
    if (is_gaps(signal)) {
      run(spelled_out<int64_t>(batch, signal, 0));
    } else {
      with_stored(batch, signal, run);
    }
  }

  // The arithmetic is that of codegen/window.h.
  static void widen(Batch* batch, int64_t out, int64_t signal, int64_t low, int64_t high,
                    int64_t shape) {
    const int64_t open_low = (shape & abi::kLowClosed) != 0 ? 0 : 1;
    const int64_t open_high = (shape & abi::kHighClosed) != 0 ? 0 : 1;
    if ((shape & abi::kEndless) != 0) high = abi::kInfinite;
    if (low + (open_low | open_high) > high) return constant(batch, out, 0);
    if (is_narrow(out)) {
      const auto narrowed = [](int64_t cells) {
        return static_cast<int32_t>(std::min<int64_t>(cells, INT32_MAX));
      };
      const Bounds<int32_t> from = stored<int32_t>(batch, signal);
      const vectors::Window window{narrowed(low), narrowed(high), open_low == 0, open_high == 0};
      finish(batch, out, vector(batch).widen(from, window, room<int32_t>(batch, out, from.size())));
      return;
    }
    transform(batch, out, signal, [=](int64_t start, int64_t end) {
      return std::pair(std::max<int64_t>((start | open_high) - high, 0), (end & ~open_low) - low);
    });
  }

  static void edges(Batch* batch, int64_t out, int64_t signal, abi::Edge edge) {
    if (is_narrow(out)) {
      const Bounds<int32_t> from = stored<int32_t>(batch, signal);
      finish(batch, out, lists::onsets(from, room<int32_t>(batch, out, from.size())));
      return;
    }
    transform(batch, out, signal, [edge](int64_t start, int64_t end) {
      if (edge == abi::Edge::kJustBefore) return std::pair(start | 1, end | 1);
      if (edge == abi::Edge::kJustAfter)
        return std::pair(lists::point_of(start), lists::point_of(end));
      const int64_t point = lists::point_of(edge == abi::Edge::kOnset ? start : end);
      return std::pair(point, point < abi::kFar ? point + 1 : point);
    });
  }

  static void constant(Batch* batch, int64_t out, int64_t truth) {
    auto* bounds = room<int64_t>(batch, out, 2);
    bounds[0] = 0;
    bounds[1] = abi::kInfinite;
    finish(batch, out, truth != 0 ? 2 : 0);
  }

  static int64_t append(Batch* batch, int64_t out, int64_t signal) {
    const auto before = static_cast<size_t>(buffer(batch, out).size);
    return with_stored(batch, signal, [&](auto from) {
      int64_t* to = room<int64_t>(batch, out, before + from.size()) + before;
      return 2 * finish(batch, out, before + convert(batch, from, is_gaps(signal), to));
    });
  }

  static void copy(Batch* batch, int64_t out, int64_t signal) {
    buffer(batch, out).size = 0;
    append(batch, out, signal);
  }

  // Runs `keep(events, to)` with room for all of them.
  template <class Keep>
  static int64_t filter(Batch* batch, int64_t out, int64_t events, Keep keep) {
    return with_stored(batch, events, [&]<class Event>(Bounds<Event> from) {
      return finish(batch, out, keep(from, room<Event>(batch, out, from.size())));
    });
  }

  // Gives the size of what it writes, or would write if `to` were not null.
  template <class Event, class Bound>
  static size_t relate(Batch* batch, Bounds<Event> from, abi::Relation relation,
                       Bounds<Bound> bounds, bool gaps, Event* to) {
    using enum abi::Relation;
    if (relation == kEnding) return lists::select<kEnding>(from, bounds, gaps, to);
    if (relation == kInside) return lists::select<kInside>(from, bounds, gaps, to);
    if (relation == kOverlapping) return lists::select<kOverlapping>(from, bounds, gaps, to);
    if constexpr (sizeof(Event) == 4 && sizeof(Bound) == 4) {
      return vector(batch).select_starting(from, bounds, gaps, to);
    } else {
      return lists::select<kStarting>(from, bounds, gaps, to);
    }
  }

  static int64_t select(Batch* batch, int64_t out, int64_t events, abi::Relation relation,
                        int64_t signal) {
    return filter(batch, out, events, [&](auto from, auto* to) {
      return with_stored(batch, signal, [&](auto bounds) {
        return relate(batch, from, relation, bounds, is_gaps(signal), to);
      });
    });
  }

  static int64_t count(Batch* batch, int64_t events, abi::Relation relation, int64_t signal) {
    // Every index is made of this case.
    if (relation != abi::Relation::kStarting || !is_narrow(events & signal))
      return count_any(batch, events, relation, signal);
    const size_t bounds = vector(batch).select_starting(
        stored<int32_t>(batch, events), stored<int32_t>(batch, signal), is_gaps(signal), nullptr);
    return static_cast<int64_t>(bounds / 2);
  }

  [[gnu::noinline]] static int64_t count_any(Batch* batch, int64_t events, abi::Relation relation,
                                             int64_t signal) {
    return with_stored(batch, events, [&]<class Event>(Bounds<Event> from) -> int64_t {
      if (from.empty()) return 0;
      return with_stored(batch, signal, [&](auto bounds) {
        return relate<Event>(batch, from, relation, bounds, is_gaps(signal), nullptr) / 2;
      });
    });
  }

  static int64_t lasting(Batch* batch, int64_t out, int64_t events, abi::Comparison comparison,
                         int64_t length) {
    using enum abi::Comparison;
    // Each comparison is one of these three, or its opposite.
    const bool equal = comparison == kEqual || comparison == kUnequal;
    const int64_t most = comparison == kLess || comparison == kAtLeast ? length - 1 : length;
    return filter(batch, out, events, [&](auto from, auto* to) {
      return lists::lasting(from, equal ? length : 0, most, comparison >= kUnequal, to);
    });
  }

  static void join(Batch* batch, int64_t out, int64_t events) {
    filter(batch, out, events, [](auto from, auto* to) {
      lists::Joiner joiner(to);
      joiner.add_all(from);
      return joiner.size();
    });
  }

  static void ends(Batch* batch, int64_t out, int64_t events) {
    std::vector<int64_t> points;
    with_stored(batch, events, [&](auto from) {
      for (size_t i = 1; i < from.size(); i += 2) points.push_back(lists::point_of(from[i]));
    });
    std::ranges::sort(points);
    lists::Joiner joiner(room<int64_t>(batch, out, 2 * points.size()));
    for (const int64_t point : points) {
      if (point < abi::kFar) joiner.add(point, point + 1);
    }
    finish(batch, out, joiner.size());
  }

  static int64_t size(Batch* batch, int64_t events) {
    return with_stored(batch, events, [](auto from) { return std::ssize(from) / 2; });
  }

  static int64_t duration(Batch* batch, int64_t signal, int64_t within) {
    if (is_narrow(signal & within) && !is_gaps(signal)) {
      const Bounds<int32_t> spans = stored<int32_t>(batch, within);
      const Bounds<int32_t> bounds = stored<int32_t>(batch, signal);
      if (bounds.empty() || spans.empty()) return 0;
      if (bounds.front() >= spans[0] && bounds.back() <= spans[1])
        return 2 * vector(batch).add_ticks(bounds);
    }
    return clipped_duration(batch, signal, within);
  }

  [[gnu::noinline]] static int64_t clipped_duration(Batch* batch, int64_t signal, int64_t within) {
    int64_t ticks = 0;
    with_stored(batch, within, [&](auto spans) {
      with_stored(batch, signal, [&](auto bounds) {
        for (size_t i = 0; i < spans.size(); i += 2) {
          const int64_t inside = lists::ticks_within(bounds, spans[i], spans[i + 1]);
          ticks += is_gaps(signal) ? (spans[i + 1] >> 1) - (spans[i] >> 1) - inside : inside;
        }
      });
    });
    return 2 * ticks;
  }

  static int64_t first(Batch* batch, int64_t signal) {
    return with_stored(batch, signal, [&](auto bounds) -> int64_t {
      if (is_gaps(signal)) return bounds.empty() || bounds[0] > 0 ? 0 : bounds[1];
      return bounds.empty() ? abi::kInfinite : bounds[0];
    });
  }

  static int64_t holds(Batch* batch, int64_t signal, int64_t time) {
    const size_t passed =
        with_stored(batch, signal, [&](auto bounds) { return lists::rank(bounds, time); });
    return (passed % 2 != 0) != is_gaps(signal) ? 1 : 0;
  }

  static void need_list(Batch* batch, int64_t key, abi::Part part, int64_t list) {
    PartMemory& memory = frame(batch).parts_;
    const bool copied = memory.keeps_each(key) && (list & abi::kInBuffer) != 0;
    if (const PartMemory::Result& known = memory.find(key, batch->recording);
        memory.stands(known, key, batch->recording)) {
      if (!copied) return;
      std::ranges::copy(known.cells, room<int64_t>(batch, list, known.cells.size()));
      buffer(batch, list).size = known.size;
      return;
    }
    part(batch);
    PartMemory::Result& result = memory.renew(key, batch->recording);
    if (!copied) return;
    const abi::Buffer& filled = buffer(batch, list);
    result.size = filled.size;
    result.cells.assign(filled.data, filled.data + filled.size / (is_narrow(list) ? 2 : 1));
  }

  static void push_part(Batch* batch, int64_t key, abi::Part part) {
    Frame& self = frame(batch);
    const PartMemory::Result& known = self.parts_.find(key, batch->recording);
    if (self.parts_.stands(known, key, batch->recording)) return self.stack_.push_back(known.value);
    part(batch);
    self.parts_.renew(key, batch->recording).value = self.stack_.back();
  }
};

const abi::Kernels& kernel_table() {
  using K = Kernels;
  static constexpr abi::Kernels kTable = {.unite = K::unite,
                                          .intersect = K::intersect,
                                          .widen = K::widen,
                                          .edges = K::edges,
                                          .constant = K::constant,
                                          .copy = K::copy,
                                          .append = K::append,
                                          .select = K::select,
                                          .lasting = K::lasting,
                                          .join = K::join,
                                          .ends = K::ends,
                                          .size = K::size,
                                          .count = K::count,
                                          .duration = K::duration,
                                          .first = K::first,
                                          .holds = K::holds,
                                          .need_list = K::need_list,
                                          .push_part = K::push_part};
  return kTable;
}

}  // namespace qel::scan
