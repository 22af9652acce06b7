#include <algorithm>

#include "runtime/events/aggregates.h"
#include "runtime/events/exact_span.h"
#include "runtime/scan/frame.h"
#include "runtime/scan/study.h"

namespace qel::scan {

// What scanners call; abi::LoopPrimitives says what each does.
struct LoopPrimitives {
  using Batch = abi::Batch;
  using Events = abi::Events;
  using Slot = LoopState::Slot;

  static Frame& frame(Batch* batch) { return *static_cast<Frame*>(batch); }
  static LoopState& state(Batch* batch) { return frame(batch).loops_; }
  static int64_t ticks(Batch* batch) { return frame(batch).slice_.ticks_per_second; }
  static events::EventSet& own(Events* set) { return *static_cast<events::EventSet*>(set); }
  static events::Stretches& own(abi::Stretches* list) {
    return *static_cast<events::Stretches*>(list);
  }
  static const Value* own(const abi::Stored* value) {
    return reinterpret_cast<const Value*>(value);
  }
  static const abi::Stored* opaque(const Value* value) {
    return reinterpret_cast<const abi::Stored*>(value);
  }
  static size_t index(int64_t number) { return static_cast<size_t>(number); }

  static Estimate popped(Batch* batch) {
    Estimate top = std::move(frame(batch).stack_.back());
    frame(batch).stack_.pop_back();
    return top;
  }

  static void push_known(Batch* batch, std::optional<Rational> value) {
    frame(batch).stack_.push_back(value ? Estimate::exactly(*std::move(value)) : Estimate());
  }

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
          return frame(batch).binding_.meets(
              value, {.name = name, .comparison = comparison, .text = text});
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

  static void push_size(Batch* batch, Events* set) {
    Estimate size = Estimate::exactly(set->size);
    if (set->in_doubt != 0) {
      const auto count = [&](events::Certainty certainty) {
        return std::ranges::count(own(set).events(), certainty, [](const abi::Event& event) {
          return events::Origin::of(event).certainty;
        });
      };
      size = {count(events::Certainty::kVague) == 0, count(events::Certainty::kSure), set->size};
    }
    frame(batch).stack_.push_back(std::move(size));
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

  static int64_t* open(Batch* batch, int64_t slot, int64_t most_turns) {
    Slot& storage = state(batch).slot(slot);
    if (storage.integers.size() <= index(most_turns))
      storage.integers.resize(2 * index(most_turns) + 1);
    storage.fractions.clear();
    return storage.integers.data();
  }

  static void close(Batch* batch, int64_t turns) { state(batch).spend(index(turns)); }

  static int64_t take(Batch* batch, int64_t slot) {
    Estimate value = popped(batch);
    if (!value.is_exact()) return 0;
    state(batch).slot(slot).fractions.push_back(std::move(value.low));
    return 1;
  }

  static void reduce(Batch* batch, int64_t slot, Events* set, abi::Aggregate kind, abi::Scale scale,
                     int64_t values) {
    const Estimate share = kind == abi::Aggregate::kQuantile ? popped(batch) : Estimate::exactly(0);
    Slot& storage = state(batch).slot(slot);
    if (set->in_doubt != 0 || !share.is_exact()) {
      push_known(batch, std::nullopt);
    } else if (scale == abi::Scale::kStack) {
      push_known(batch, events::aggregate(kind, std::span(storage.fractions).first(index(values)),
                                          1, share.low));
    } else {
      push_known(batch,
                 events::aggregate(kind, std::span(storage.integers).first(index(values)),
                                   scale == abi::Scale::kCells ? 2 * ticks(batch) : 1, share.low));
    }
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

  static int64_t missed(Batch* batch) { return state(batch).missed; }

  static void skip(Batch* batch, const abi::Event* event, int64_t missed_before) {
    if (state(batch).missed != missed_before) state(batch).lose(*event);
  }

  static void miss(Batch* batch) { ++state(batch).missed; }

  static void push(Batch* batch, abi::Scale scale, int64_t value) {
    Rational number = scale == abi::Scale::kCells ? seconds_of(value, ticks(batch)) : value;
    frame(batch).stack_.push_back(value == abi::kNoValue ? Estimate()
                                                         : Estimate::exactly(std::move(number)));
  }

  static int64_t pop(Batch* batch, abi::Scale scale) {
    const Estimate value = popped(batch);
    if (!value.is_exact()) return abi::kNoValue;
    return (scale == abi::Scale::kCells ? value.low * (2 * ticks(batch)) : value.low)
        .floor()
        .numerator();
  }

  static int64_t pop_time(Batch* batch) {
    const Estimate value = popped(batch);
    if (!value.is_exact()) return abi::kNoValue;
    const Rational time = std::max(value.low, Rational()) * ticks(batch);
    if (time >= kCellLimit / 2) refuse_overflow();
    const Rational part = (time - time.floor()).reduced();
    if (part == 0) return 2 * time.floor().numerator();
    if (part.is_big()) refuse_overflow();
    throw evidence::NeedsFinerTick{part.denominator()};
  }

  static std::optional<events::ExactSpan> popped_span(Batch* batch) {
    const Estimate to = popped(batch);
    const Estimate from = popped(batch);
    if (!from.is_exact() || !to.is_exact()) return std::nullopt;
    return events::ExactSpan(from.low * ticks(batch), to.low * ticks(batch));
  }

  static const int64_t* pop_span(Batch* batch, int64_t inward) {
    CellRange cells{abi::kNoValue, abi::kNoValue};
    if (const std::optional<events::ExactSpan> span = popped_span(batch))
      cells = inward != 0 ? span->inward() : span->outward();
    state(batch).span = {cells.start, cells.end};
    return state(batch).span.data();
  }

  static void push_portion(Batch* batch, abi::Stretches* list, abi::Portion portion,
                           int64_t hopeful) {
    std::optional<events::ExactSpan> span = popped_span(batch);
    if (!span) {
      batch->uncertain = 1;
      span.emplace(0, hopeful != 0 ? kFarCell : 0);
    }
    const std::optional<Rational> found = span->measure(portion, own(list));
    push_known(batch, found ? std::optional(*found / ticks(batch)) : std::nullopt);
  }

  static void save(Batch* batch, int64_t slot) { state(batch).slot(slot).saved = popped(batch); }

  static void restore(Batch* batch, int64_t slot) {
    frame(batch).stack_.push_back(state(batch).slot(slot).saved);
  }

  static void apply(Batch* batch, abi::Function function) {
    std::vector<Estimate>& stack = frame(batch).stack_;
    if (function == abi::Function::kAbs) {
      stack.back() = magnitude(stack.back());
      return;
    }
    const Estimate other = popped(batch);
    stack.back() = extreme(stack.back(), function == abi::Function::kGreatest, other);
  }

  static void push_session(Batch* batch, int64_t routine, const char* session) {
    const Value* person =
        frame(batch).slice_.segment->covariate("person")[state(batch).recording()];
    frame(batch).stack_.push_back(
        frame(batch).binding_.study().in_session(index(routine), person, session));
  }

  static int64_t has_name(Batch* batch, int64_t slot, const char* name) {
    Estimate& known = state(batch).slot(slot).saved;
    if (!known.known)
      known = Estimate::exactly(frame(batch).binding_.study().has_name(name) ? 1 : 0);
    return known.low.numerator();
  }

  static const abi::Stored* attribute(Batch* batch, int64_t slot, Events* set, int64_t position,
                                      const char* name) {
    if (position == abi::kNoValue) return nullptr;
    LoopState& loops = state(batch);
    const abi::Event& event = set->data[position];
    const Value* value =
        name != nullptr ? loops.attribute(loops.slot(slot), event, name) : loops.label(event);
    if (value == nullptr) miss(batch);
    return opaque(value);
  }

  static const abi::Stored* covariate(Batch* batch, int64_t slot, const char* name) {
    return opaque(state(batch).covariate(state(batch).slot(slot), name));
  }

  static const abi::Stored* text(Batch* batch, int64_t slot, const char* characters) {
    std::optional<Value>& value = state(batch).slot(slot).value;
    if (!value) value = std::string(characters);
    return opaque(&*value);
  }

  static void push_stored(Batch* batch, const abi::Stored* value) {
    const Rational* number = std::get_if<Rational>(own(value));
    if (value != nullptr && number == nullptr) miss(batch);
    push_known(batch, number != nullptr ? std::optional(*number) : std::nullopt);
  }

  static int64_t alike(Batch* batch, const char* name, const abi::Stored* a,
                       abi::Comparison comparison, const abi::Stored* b) {
    if (a == nullptr || b == nullptr) {
      batch->uncertain = 1;
      return 2;
    }
    const std::string text = spelling_of(*own(b));
    return frame(batch).binding_.meets(
               own(a), {.name = name, .comparison = comparison, .text = text.c_str()}) == true
               ? 1
               : 0;
  }

  static void add_row(Batch* batch, const abi::Event* event) {
    state(batch).rows.events.push_back({static_cast<uint32_t>(state(batch).recording()),
                                        {event->start, event->end},
                                        ticks(batch)});
  }

  static void add_cell(Batch* batch) {
    Estimate value = popped(batch);
    state(batch).rows.fields.push_back(value.is_exact() ? std::optional(std::move(value.low))
                                                        : std::nullopt);
    state(batch).rows.texts.push_back(nullptr);
  }

  static void add_stored_cell(Batch* batch, const abi::Stored* value) {
    const Rational* number = std::get_if<Rational>(own(value));
    state(batch).rows.fields.push_back(number != nullptr ? std::optional(*number) : std::nullopt);
    state(batch).rows.texts.push_back(std::get_if<std::string>(own(value)));
  }
};

const abi::LoopPrimitives& loop_primitive_table() {
  using P = LoopPrimitives;
  static constexpr abi::LoopPrimitives kTable = {.list = P::list,
                                                 .seek = P::seek,
                                                 .duration_in = P::duration_in,
                                                 .last_in = P::last_in,
                                                 .put_interval = P::put_interval,
                                                 .put_union = P::put_union,
                                                 .scored = P::scored,
                                                 .bouts = P::bouts,
                                                 .merge = P::merge,
                                                 .merge_scored = P::merge_scored,
                                                 .narrow = P::narrow,
                                                 .starting_in = P::starting_in,
                                                 .count_starting = P::count_starting,
                                                 .count_around = P::count_around,
                                                 .lasting = P::lasting,
                                                 .where = P::where,
                                                 .starts = P::starts,
                                                 .settle = P::settle,
                                                 .push_size = P::push_size,
                                                 .ends_in_order = P::ends_in_order,
                                                 .rank = P::rank,
                                                 .open = P::open,
                                                 .close = P::close,
                                                 .take = P::take,
                                                 .reduce = P::reduce,
                                                 .select = P::select,
                                                 .group = P::group,
                                                 .missed = P::missed,
                                                 .skip = P::skip,
                                                 .miss = P::miss,
                                                 .push = P::push,
                                                 .pop = P::pop,
                                                 .pop_time = P::pop_time,
                                                 .pop_span = P::pop_span,
                                                 .push_portion = P::push_portion,
                                                 .save = P::save,
                                                 .restore = P::restore,
                                                 .apply = P::apply,
                                                 .push_session = P::push_session,
                                                 .has_name = P::has_name,
                                                 .attribute = P::attribute,
                                                 .covariate = P::covariate,
                                                 .text = P::text,
                                                 .push_stored = P::push_stored,
                                                 .alike = P::alike,
                                                 .add_row = P::add_row,
                                                 .add_cell = P::add_cell,
                                                 .add_stored_cell = P::add_stored_cell};
  return kTable;
}

}  // namespace qel::scan
