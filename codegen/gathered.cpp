#include "codegen/gathered.h"

#include <array>
#include <stdexcept>

#include "codegen/event_measures.h"
#include "codegen/lists.h"
#include "codegen/loops.h"
#include "codegen/measures.h"
#include "ir/build.h"
#include "ir/cases.h"
#include "ir/loops.h"

namespace qel::codegen {
namespace {

static_assert(static_cast<int>(ir::Relation::kEnding) == static_cast<int>(abi::Relation::kEnding));

struct Readings {
  Val sure;
  Val hopeful;
};

Readings readings_of(Context& context, const ir::NodePtr& formula) {
  const bool two = formula->op == ir::Op::kReadings;
  const Val sure = stretches_of(context, two ? formula->operand(0) : formula);
  return {sure, two ? stretches_of(context, formula->operand(1)) : sure};
}

// In cells.
Integer end_of_span(Context& context, const ir::NodePtr& measure) {
  if (ir::scale_of(measure) != ir::Scale::kCells) {
    push_measure(context, measure);
    return unpack(measure, QEL_LOOP(context, pop_time));
  }
  return integer_of(context, measure);
}

// Of a node whose last two operands are a span's.
std::array<Integer, 2> ends_of_span(Context& context, const ir::Node& node, ir::Rounding rounding) {
  const ir::NodePtr& from = node.operands.end()[-2];
  const ir::NodePtr& to = node.operands.back();
  if (rounding == ir::Rounding::kNone ||
      (ir::scale_of(from) == ir::Scale::kCells && ir::scale_of(to) == ir::Scale::kCells)) {
    return {end_of_span(context, from), end_of_span(context, to)};
  }
  push_measure(context, from);
  push_measure(context, to);
  const Val ends =
      as_pointer(QEL_LOOP(context, pop_span, int64_t{rounding == ir::Rounding::kInward}));
  return {unpack(from, element(ends, 0).get()), unpack(to, element(ends, 1).get())};
}

Val gather_where(Context& context, const ir::Node& filter, Val set) {
  Code& code = context.code();
  for (const ir::Condition& condition : filter.conditions) {
    if (!condition.text)
      push_measure(context, ir::make({.op = ir::Op::kValue, .term = condition.number}));
    set = QEL_LOOP(context, where, context.new_slot(), set, code.text(condition.attribute),
                   static_cast<int64_t>(condition.comparison),
                   condition.text ? code.text(*condition.text) : Val());
  }
  return set;
}

Val gather_scored(Context& context, const ir::Node& set) {
  const ir::Node& label = *set.operand();
  const Val name = label.op == ir::Op::kWildcard ? Val() : context.code().text(label.name);
  return gather_where(context, set, QEL_LOOP(context, scored, context.new_slot(), name));
}

Val gather_bouts(Context& context, const ir::Node& set) {
  const Readings formula = readings_of(context, set.operand());
  const Val label = set.name.empty() ? Val() : context.code().text(set.name);
  return QEL_LOOP(context, bouts, context.new_slot(), label, formula.sure, formula.hopeful);
}

Val gather_narrowed(Context& context, const ir::Node& set, Val from) {
  const Readings formula = readings_of(context, set.operand(1));
  return QEL_LOOP(context, narrow, context.new_slot(), from, static_cast<int64_t>(set.relation),
                  formula.sure, formula.hopeful);
}

Val gather_starting(Context& context, const ir::Node& set, Val from) {
  const auto [first, last] = ends_of_span(context, set, ir::Rounding::kOutward);
  return QEL_LOOP(context, starting_in, context.new_slot(), from, pack(first), pack(last));
}

Val gather_merged(Context& context, const ir::Node& set, Val merged) {
  for (size_t i = 1; i < set.operands.size(); ++i) {
    const ir::Node& next = *set.operand(i);
    if (next.op == ir::Op::kEvents && next.conditions.empty() &&
        next.operand()->op == ir::Op::kLabel) {
      merged = QEL_LOOP(context, merge_scored, context.new_slot(), merged,
                        context.code().text(next.operand()->name));
      continue;
    }
    const Val more = gather_set(context, set.operand(i));
    merged = QEL_LOOP(context, merge, context.new_slot(), merged, more);
  }
  return merged;
}

}  // namespace

Val gather_set(Context& context, const ir::NodePtr& set) {
  using enum ir::Op;
  if (const LoopScope::Hoisted* hoisted = context.loops().find(set)) return hoisted->held.value;
  const auto from = [&] { return gather_set(context, set->operand()); };
  switch (set->op) {
    case kEvents: return gather_scored(context, *set);
    case kRuns: return gather_bouts(context, *set);
    case kNarrow: return gather_narrowed(context, *set, from());
    case kLasting:
      return QEL_LOOP(context, lasting, context.new_slot(), from(),
                      static_cast<int64_t>(set->comparison), context.cells(set->term));
    case kWhere: return gather_where(context, *set, from());
    case kStarts: return QEL_LOOP(context, starts, context.new_slot(), from());
    case kMerge: return gather_merged(context, *set, from());
    case kSelect:
    case kGroup: return gather_by_loop(context, *set);
    case kStartingIn: return gather_starting(context, *set, from());
    case kReadings:
    case QEL_ANY_FORMULA:
    case QEL_ANY_EVENT:
    case QEL_ANY_MEASURE: break;
  }
  throw std::logic_error("the node is no set");
}

Val size_of_set(Val set) { return field(as_pointer(set), offsetof(abi::Events, size)).get(); }

Val count_set(Context& context, const ir::NodePtr& set) {
  if (set->op != ir::Op::kStartingIn || context.loops().find(set) != nullptr)
    return size_of_set(gather_set(context, set));
  const Val from = gather_set(context, set->operand());
  const auto [first, last] = ends_of_span(context, *set, ir::Rounding::kOutward);
  return QEL_LOOP(context, count_starting, from, first.value, last.value);
}

Val event_at(Val data, Val position) {
  return element(data, position * int64_t{sizeof(abi::Event) / sizeof(int64_t)}).pointer;
}

EventRef find_event(Context& context, const ir::NodePtr& event) {
  if (event->op == ir::Op::kEach) {
    const LoopScope::Turn& turn = context.loops().turns.at(event->variable);
    return {turn.set, turn.position, turn.event};
  }
  const EventRef from = find_event(context, event->operand());
  const bool next = event->op == ir::Op::kNext;
  const Val position = from.position + (next ? 1 : -1);
  const Val exists = next ? position < size_of_set(from.set) : position >= 0;
  const Val step = select(exists, next ? 1 : -1, 0);
  return {from.set, from.position + step, event_at(from.pointer, step), both(from.exists, exists)};
}

Val stretches_of(Context& context, const Listing& listing) {
  const List list = listing.view(context);
  return QEL_LOOP(context, list, context.new_slot(), list.bounds, list.size,
                  int64_t{list.type == Type::kInt64}, int64_t{listing.negated});
}

Val stretches_of(Context& context, const ir::NodePtr& formula) {
  if (const LoopScope::Hoisted* hoisted = context.loops().find(formula)) return hoisted->held.value;
  return stretches_of(context, make_listing(context, formula));
}

bool is_one_interval(const ir::NodePtr& formula) {
  return formula->op == ir::Op::kSpan || formula->op == ir::Op::kOnEvent;
}

Piece interval_of(Context& context, const ir::NodePtr& formula) {
  Piece interval;
  std::optional<Val> known;
  if (formula->op == ir::Op::kSpan) {
    const auto [from, to] = ends_of_span(context, *formula, formula->rounding);
    interval = {max(from.value, 0), max(to.value, 0)};
    known = both(from.known, to.known);
  } else {
    const EventRef event = find_event(context, formula->operand());
    interval = {event.start(), event.end()};
    known = event.exists;
  }
  if (!known) return interval;
  note_unless(context, *known);
  return {select(*known, interval.lo, 0),
          select(*known, interval.hi, formula->unknown == ir::Unknown::kTrue ? abi::kInfinite : 0)};
}

bool is_event_signal(const ir::NodePtr& formula) {
  return is_one_interval(formula) || formula->op == ir::Op::kAmong ||
         formula->op == ir::Op::kHoisted;
}

Listing list_event_signal(Context& context, const ir::NodePtr& formula) {
  if (formula->op == ir::Op::kHoisted) {
    const LoopScope::Hoisted* hoisted = context.loops().find(formula);
    return hoisted != nullptr ? hoisted->listing : make_listing(context, formula->operand());
  }
  const Listing out = Listing::in_new_buffer(context);
  if (formula->op == ir::Op::kAmong) {
    const Val set = gather_set(context, formula->operand());
    QEL_LOOP(context, put_union, context.buffer(out.index), set,
             int64_t{formula->unknown == ir::Unknown::kTrue});
  } else {
    const Piece interval = interval_of(context, formula);
    QEL_LOOP(context, put_interval, context.buffer(out.index), interval.lo, interval.hi);
  }
  return out;
}

std::optional<Piece> ask_event_signal(Context& context, const ir::NodePtr& formula, bool negated,
                                      Val time) {
  // The first interval that ends after `time`, and the start of the next.
  Piece found;
  Val next_start = abi::kInfinite;
  const LoopScope::Hoisted* hoisted =
      formula->op == ir::Op::kHoisted ? context.loops().find(formula) : nullptr;
  if (hoisted != nullptr) {
    const Val bounds = as_pointer(QEL_LOOP(context, seek, hoisted->held.value, time));
    found = {element(bounds, 0).get(), element(bounds, 1).get()};
    if (negated) next_start = element(bounds, 2).get();
  } else if (is_one_interval(formula)) {
    const PieceVariable kept = PieceVariable::in(context.code());
    context.once([&] { kept.set(interval_of(context, formula)); });
    const Piece interval = kept.get();
    const Val ahead = max(interval.lo, time) < interval.hi;
    found = {select(ahead, interval.lo, abi::kInfinite),
             select(ahead, interval.hi, abi::kInfinite)};
  } else {
    return std::nullopt;
  }
  if (!negated) return Piece{max(found.lo, time), found.hi};
  const Val in_gap = time < found.lo;
  return Piece{select(in_gap, time, found.hi), select(in_gap, found.lo, next_start)};
}

}  // namespace qel::codegen
