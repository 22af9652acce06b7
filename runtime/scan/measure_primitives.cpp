// The primitives of loops that compute measures, on the stack.
#include <algorithm>

#include "runtime/events/aggregates.h"
#include "runtime/events/exact_span.h"
#include "runtime/scan/loop_primitives.h"
#include "runtime/scan/study.h"

namespace qel::scan {
namespace {

struct MeasurePrimitives : LoopPrimitives {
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
    stack(batch).push_back(std::move(size));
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

  static int64_t missed(Batch* batch) { return state(batch).missed; }

  static void skip(Batch* batch, const abi::Event* event, int64_t missed_before) {
    if (state(batch).missed != missed_before) state(batch).lose(*event);
  }

  static void push(Batch* batch, abi::Scale scale, int64_t value) {
    Rational number = scale == abi::Scale::kCells ? seconds_of(value, ticks(batch)) : value;
    stack(batch).push_back(value == abi::kNoValue ? Estimate()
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
    stack(batch).push_back(state(batch).slot(slot).saved);
  }

  static void apply(Batch* batch, abi::Function function) {
    if (function == abi::Function::kAbs) {
      stack(batch).back() = magnitude(stack(batch).back());
      return;
    }
    const Estimate other = popped(batch);
    stack(batch).back() = extreme(stack(batch).back(), function == abi::Function::kGreatest, other);
  }

  static void push_session(Batch* batch, int64_t routine, const char* session) {
    const Value* person = slice(batch).segment->covariate("person")[state(batch).recording()];
    stack(batch).push_back(binding(batch).study().in_session(index(routine), person, session));
  }

  static int64_t has_name(Batch* batch, int64_t slot, const char* name) {
    Estimate& known = state(batch).slot(slot).saved;
    if (!known.known) known = Estimate::exactly(binding(batch).study().has_name(name) ? 1 : 0);
    return known.low.numerator();
  }
};

}  // namespace

void add_measure_primitives(abi::LoopPrimitives& table) {
  table.push_size = MeasurePrimitives::push_size;
  table.open = MeasurePrimitives::open;
  table.close = MeasurePrimitives::close;
  table.take = MeasurePrimitives::take;
  table.reduce = MeasurePrimitives::reduce;
  table.missed = MeasurePrimitives::missed;
  table.skip = MeasurePrimitives::skip;
  table.push = MeasurePrimitives::push;
  table.pop = MeasurePrimitives::pop;
  table.pop_time = MeasurePrimitives::pop_time;
  table.pop_span = MeasurePrimitives::pop_span;
  table.push_portion = MeasurePrimitives::push_portion;
  table.save = MeasurePrimitives::save;
  table.restore = MeasurePrimitives::restore;
  table.apply = MeasurePrimitives::apply;
  table.push_session = MeasurePrimitives::push_session;
  table.has_name = MeasurePrimitives::has_name;
  table.miss = MeasurePrimitives::miss;
}

}  // namespace qel::scan
