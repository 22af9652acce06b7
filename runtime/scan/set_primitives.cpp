// The primitives of loops that make and read lists of stretches and sets of events.
#include <algorithm>

#include "runtime/scan/loop_primitives.h"

namespace qel::scan {
namespace {

struct SetPrimitives : LoopPrimitives {
  // Makes the slot's set, and counts as work the events that went into it.
  template <class Make>
  static Events* made(Batch* batch, int64_t slot, int64_t steps, const Make& make) {
    state(batch).spend(index(steps) + 1);
    Slot& storage = state(batch).slot(slot);
    make(storage);
    return &storage.set;
  }

  static abi::Stretches* list(Batch* batch, int64_t slot, const void* bounds, int64_t size,
                              int64_t wide, int64_t gaps) {
    state(batch).spend(index(size));
    events::Stretches& stretches = state(batch).slot(slot).stretches;
    if (wide != 0) {
      stretches.assign(std::span(static_cast<const int64_t*>(bounds), 2 * index(size)), gaps != 0);
    } else {
      stretches.assign(std::span(static_cast<const int32_t*>(bounds), 2 * index(size)), gaps != 0);
    }
    return &stretches;
  }

  static const int64_t* seek(Batch* batch, abi::Stretches* list, int64_t time) {
    state(batch).spend(1);
    return own(list).bounds().data() + 2 * own(list).seek(time);
  }

  static int64_t duration_in(Batch* /*batch*/, abi::Stretches* list, int64_t from, int64_t to) {
    return own(list).duration_in({from, to});
  }

  static int64_t last_in(Batch* /*batch*/, abi::Stretches* list, int64_t from, int64_t to) {
    return own(list).last_in({from, to}).value_or(abi::kNoValue);
  }

  static void put(Batch* batch, abi::Buffer* buffer, std::span<const CellRange> intervals) {
    constexpr int64_t kOverread = 8;  // readers load a little past the last
    buffer->size = 2 * std::ssize(intervals);
    if (buffer->capacity < buffer->size + kOverread)
      batch->primitives->grow(batch, buffer, buffer->size + kOverread);
    for (size_t i = 0; i < intervals.size(); ++i) {
      buffer->data[2 * i] = intervals[i].start;
      buffer->data[2 * i + 1] = intervals[i].endless() ? abi::kInfinite : intervals[i].end;
    }
  }

  static void put_interval(Batch* batch, abi::Buffer* buffer, int64_t from, int64_t to) {
    const CellRange interval{from, to};
    put(batch, buffer, {&interval, from < std::min(to, kFarCell) ? 1U : 0U});
  }

  static void put_union(Batch* batch, abi::Buffer* buffer, Events* set, int64_t hopeful) {
    state(batch).spend(index(set->size));
    batch->uncertain |= set->in_doubt;
    own(set).unite(hopeful != 0, state(batch).scratch);
    put(batch, buffer, state(batch).scratch);
  }

  static Events* scored(Batch* batch, int64_t slot, const char* label) {
    return made(batch, slot, 0, [&](Slot& into) { state(batch).load_scored(into, label); });
  }

  static Events* bouts(Batch* batch, int64_t slot, const char* label, abi::Stretches* sure,
                       abi::Stretches* hopeful) {
    return made(batch, slot, 0, [&](Slot& into) {
      into.set.load_bouts(own(sure), own(hopeful), state(batch).source_of_bouts(into, label));
    });
  }

  static Events* merge(Batch* batch, int64_t slot, Events* a, Events* b) {
    return made(batch, slot, a->size + b->size,
                [&](Slot& into) { into.set.merge(own(a), own(b)); });
  }

  static Events* merge_scored(Batch* batch, int64_t slot, Events* set, const char* label) {
    Slot& into = state(batch).slot(slot);
    state(batch).load_scored(into, label, &own(set));
    state(batch).spend(index(into.set.size) + 1);
    return &into.set;
  }

  static Events* narrow(Batch* batch, int64_t slot, Events* set, abi::Relation relation,
                        abi::Stretches* sure, abi::Stretches* hopeful) {
    events::EventSet& into = state(batch).slot(slot).set;
    state(batch).spend(into.narrow(own(set), relation, own(sure), own(hopeful)));
    return &into;
  }

  static Events* starting_in(Batch* batch, int64_t slot, Events* set, int64_t from, int64_t to) {
    if (from == abi::kNoValue || to == abi::kNoValue) [[unlikely]] {
      return made(batch, slot, set->size, [&](Slot& into) {
        into.set.filter(own(set).events(), [](const abi::Event&) { return std::optional<bool>(); });
      });
    }
    return made(batch, slot, set->in_doubt * set->size,
                [&](Slot& into) { into.set.starting_in(own(set), {from, to}); });
  }

  static int64_t count_starting(Batch* /*batch*/, Events* set, int64_t from, int64_t to) {
    return std::ssize(own(set).starting_between(from, to));
  }

  static const int64_t* count_around(Batch* batch, int64_t slot, Events* set, Events* each,
                                     int64_t from, int64_t to) {
    Slot& storage = state(batch).slot(slot);
    state(batch).spend(index(each->size));
    storage.counter.count(own(set), own(each).events(), {from, to}, storage.integers);
    return storage.integers.data();
  }

  static Events* lasting(Batch* batch, int64_t slot, Events* set, abi::Comparison comparison,
                         int64_t length) {
    return made(batch, slot, set->size, [&](Slot& into) {
      into.set.filter(own(set).events(), [&](const abi::Event& event) {
        return std::optional(satisfies(
            events::point_of(event.end) - events::point_of(event.start) <=> length, comparison));
      });
    });
  }

  static Events* where(Batch* batch, int64_t slot, Events* set, const char* name,
                       abi::Comparison comparison, const char* text) {
    const Rational number = text == nullptr ? popped(batch).low : Rational();
    return made(batch, slot, set->size, [&](Slot& into) {
      const auto judge = [&](const Value* value) -> std::optional<bool> {
        if (text != nullptr)
          return binding(batch).meets(value,
                                      {.name = name, .comparison = comparison, .text = text});
        const Rational* given = std::get_if<Rational>(value);
        if (given == nullptr) return std::nullopt;
        return satisfies(*given <=> number, comparison);
      };
      into.set.filter(own(set).events(), [&](const abi::Event& event) {
        return state(batch).judge_attribute(into, event, name, judge);
      });
    });
  }

  static Events* starts(Batch* batch, int64_t slot, Events* set) {
    return made(batch, slot, set->size, [&](Slot& into) { into.set.starts(own(set)); });
  }

  static Events* settle(Batch* batch, int64_t slot, Events* set, int64_t all_or_none) {
    if (set->in_doubt == 0) return set;
    return made(batch, slot, set->size, [&](Slot& into) {
      const auto is_kept = [&](const abi::Event& event) {
        return all_or_none == 0 && events::Origin::of(event).certainty == events::Certainty::kSure;
      };
      for (const abi::Event& event : own(set).events()) {
        if (!is_kept(event)) state(batch).lose(event);
      }
      into.set.keep(own(set).events(), is_kept);
    });
  }

  static int64_t ends_in_order(Batch* /*batch*/, Events* set) {
    return own(set).ends_in_order() ? 1 : 0;
  }

  static int64_t rank(Batch* /*batch*/, Events* set, abi::Stretches* list, int64_t last) {
    const events::Stretches& stretches = own(list);
    if (stretches.size() == 0) return 0;
    const Cell time = last != 0 ? stretches[stretches.size() - 1].end : stretches[0].start;
    const auto is_before = [&](const abi::Event& event) {
      return events::point_of(event.start) < time;
    };
    return std::partition_point(set->data, set->data + set->size, is_before) - set->data;
  }

  static Events* select(Batch* batch, int64_t slot, Events* set, int64_t values) {
    return made(batch, slot, 0, [&](Slot& into) {
      into.set.select(own(set), std::span(into.integers).first(index(values)));
    });
  }

  static Events* group(Batch* batch, int64_t slot, Events* set, int64_t values) {
    return made(batch, slot, set->size, [&](Slot& into) {
      into.set.group(own(set), std::span(into.integers).first(index(values)));
    });
  }
};

}  // namespace

void add_set_primitives(abi::LoopPrimitives& table) {
  table.list = SetPrimitives::list;
  table.seek = SetPrimitives::seek;
  table.duration_in = SetPrimitives::duration_in;
  table.last_in = SetPrimitives::last_in;
  table.put_interval = SetPrimitives::put_interval;
  table.put_union = SetPrimitives::put_union;
  table.scored = SetPrimitives::scored;
  table.bouts = SetPrimitives::bouts;
  table.merge = SetPrimitives::merge;
  table.merge_scored = SetPrimitives::merge_scored;
  table.narrow = SetPrimitives::narrow;
  table.starting_in = SetPrimitives::starting_in;
  table.count_starting = SetPrimitives::count_starting;
  table.count_around = SetPrimitives::count_around;
  table.lasting = SetPrimitives::lasting;
  table.where = SetPrimitives::where;
  table.starts = SetPrimitives::starts;
  table.settle = SetPrimitives::settle;
  table.ends_in_order = SetPrimitives::ends_in_order;
  table.rank = SetPrimitives::rank;
  table.select = SetPrimitives::select;
  table.group = SetPrimitives::group;
}

}  // namespace qel::scan
