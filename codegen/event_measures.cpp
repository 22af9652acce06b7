#include "codegen/event_measures.h"

#include <stdexcept>

#include "codegen/gathered.h"
#include "codegen/lists.h"
#include "codegen/loops.h"
#include "codegen/measures.h"
#include "codegen/signals.h"
#include "ir/cases.h"
#include "ir/loops.h"
#include "ir/passes/resolve_unknowns.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

static_assert(static_cast<int>(ir::Scale::kStack) == static_cast<int>(abi::Scale::kStack));

Val time_of(Val bound) { return bound & ~int64_t{1}; }

Val compare_integers(Val a, ir::Comparison comparison, Val b) {
  switch (comparison) {
    case ir::Comparison::kLess: return a < b;
    case ir::Comparison::kAtMost: return a <= b;
    case ir::Comparison::kEqual: return a == b;
    case ir::Comparison::kUnequal: return a != b;
    case ir::Comparison::kAtLeast: return a >= b;
    case ir::Comparison::kGreater: break;
  }
  return a > b;
}

Integer read_aspect(Context& context, const ir::Node& attribute) {
  const EventRef event = find_event(context, attribute.operand());
  if (attribute.aspect == ir::Aspect::kIndex) return {event.position + 1, event.exists};
  if (attribute.aspect == ir::Aspect::kStart) return {time_of(event.start()), event.exists};
  const Val end = time_of(event.end());
  Integer read{attribute.aspect == ir::Aspect::kEnd ? end : end - time_of(event.start()),
               event.exists};
  if (attribute.unknown != ir::Unknown::kFalse) {
    context.code().rarely(end >= abi::kFar, [&] { QEL_LOOP(context, miss); });
    read.known = both(read.known, end < abi::kFar);
  }
  return read;
}

// Of kDuration or kLast, whose formula lies within `recording`.
Integer measure_extent(Context& context, const ir::NodePtr& measure) {
  ir::NodePtr listed = measure->operand();
  Piece range{0, abi::kInfinite};
  if (listed->op == ir::Op::kAnd && listed->operands.size() == 2) {
    const size_t moving = is_one_interval(listed->operand(0)) ? 0 : 1;
    if (is_one_interval(listed->operand(moving)) &&
        listed->operand(1 - moving)->op == ir::Op::kHoisted) {
      range = interval_of(context, listed->operand(moving));
      listed = listed->operand(1 - moving);
    }
  }
  const Val stretches = stretches_of(context, listed);
  if (measure->op == ir::Op::kDuration)
    return {QEL_LOOP(context, duration_in, stretches, range.lo, range.hi)};
  return unpack(measure, QEL_LOOP(context, last_in, stretches, range.lo, range.hi));
}

Integer seek_first(Context& context, const ir::NodePtr& formula) {
  const Place time = context.code().variable("time", Val(0));
  context.scoped([&] {
    context.code().repeat("first", [&] {
      const Piece piece = ask(context, formula, false, time.get());
      time.set(piece.lo);
      return (!piece.holds()) & (piece.lo < abi::kFar);
    });
  });
  return {time_of(time.get()), time.get() < abi::kFar};
}

// Runs one of the three, as the condition is true, false or unknown.
void branch_on(Context& context, const ir::NodePtr& condition, const Action& then,
               const Action& otherwise, const Action& unknown) {
  Code& code = context.code();
  Block done = code.block("chosen");
  code.when(surely_holds(context, condition), [&] {
    then();
    code.jump(done);
  });
  if (condition->op == ir::Op::kReadings) {
    code.when(surely_holds(context, condition->operand(1)), [&] {
      unknown();
      code.jump(done);
    });
  }
  otherwise();
  code.enter(done);
}

Integer choose_integer(Context& context, const ir::NodePtr& choice) {
  const Place chosen = context.code().variable("chosen");
  branch_on(
      context, choice->operand(0),
      [&] { chosen.set(pack(integer_of(context, choice->operand(1)))); },
      [&] { chosen.set(pack(integer_of(context, choice->operand(2)))); },
      [&] { chosen.set(abi::kNoValue); });
  return unpack(choice, chosen.get());
}

Integer combine_integers(Context& context, const ir::Node& node) {
  const Integer a = integer_of(context, node.operand(0));
  if (node.op == ir::Op::kAbs) return {max(a.value, Val(0) - a.value), a.known};
  const Integer b = integer_of(context, node.operand(1));
  const std::optional<Val> known = both(a.known, b.known);
  if (node.op == ir::Op::kAdd) return {a.value + b.value, known};
  if (node.op == ir::Op::kSubtract) return {a.value - b.value, known};
  return {node.op == ir::Op::kLeast ? min(a.value, b.value) : max(a.value, b.value), known};
}

Integer by_stack(Context& context, const ir::NodePtr& measure) {
  push_measure(context, measure);
  return unpack(measure, QEL_LOOP(context, pop, static_cast<int64_t>(ir::scale_of(measure))));
}

void push_integer(Context& context, const ir::NodePtr& measure) {
  QEL_LOOP(context, push, static_cast<int64_t>(ir::scale_of(measure)),
           pack(integer_of(context, measure)));
}

void push_function(Context& context, const ir::Node& node, abi::Function function) {
  for (const ir::NodePtr& operand : node.operands) push_measure(context, operand);
  QEL_LOOP(context, apply, static_cast<int64_t>(function));
}

void push_choice(Context& context, const ir::Node& choice) {
  branch_on(
      context, choice.operand(0), [&] { push_measure(context, choice.operand(1)); },
      [&] { push_measure(context, choice.operand(2)); },
      [&] { QEL_LOOP(context, push, static_cast<int64_t>(abi::Scale::kWhole), abi::kNoValue); });
}

void push_portion(Context& context, const ir::Node& portion) {
  using enum abi::Portion;
  const Val stretches = stretches_of(context, portion.operand());
  push_measure(context, portion.operand(1));
  push_measure(context, portion.operand(2));
  const abi::Portion wanted = portion.aspect == ir::Aspect::kStart ? kFirst
                              : portion.aspect == ir::Aspect::kEnd ? kLast
                                                                   : kDuration;
  QEL_LOOP(context, push_portion, stretches, static_cast<int64_t>(wanted),
           int64_t{portion.unknown == ir::Unknown::kTrue});
}

bool push_fraction(Context& context, const ir::NodePtr& measure) {
  using enum ir::Op;
  switch (measure->op) {
    case kAggregate:
    case kRows: push_by_loop(context, *measure); break;
    case kAttribute:
      QEL_LOOP(context, push_stored, read_stored(context, measure).value_or(Val()));
      break;
    case kTally: QEL_LOOP(context, push_size, gather_set(context, measure->operand())); break;
    case kPortion: push_portion(context, *measure); break;
    case kIf: push_choice(context, *measure); break;
    case kAbs: push_function(context, *measure, abi::Function::kAbs); break;
    case kLeast: push_function(context, *measure, abi::Function::kLeast); break;
    case kGreatest: push_function(context, *measure, abi::Function::kGreatest); break;
    case kInSession:
      QEL_LOOP(context, push_session, int64_t{measure->variable},
               context.code().text(measure->text));
      break;
    case kReadings:
    case kValue:
    case kCovariate:
    case kCount:
    case kDuration:
    case kFirst:
    case kAdd:
    case kSubtract:
    case kMultiply:
    case kDivide:
    case kLast:
    case kText:
    case kBetween:
    case kTime:
    case QEL_ANY_FORMULA:
    case QEL_ANY_SET:
    case QEL_ANY_EVENT: return false;
  }
  return true;
}

Val is_met(const ir::Node& test, Val verdict) {
  return test.unknown == ir::Unknown::kTrue ? verdict != 0 : verdict == 1;
}

Val decide_likeness(Context& context, const ir::Node& test) {
  const Val a = read_stored(context, test.operand(0)).value_or(Val());
  const Val b = read_stored(context, test.operand(1)).value_or(Val());
  const Val name =
      context.code().text(test.operand(1)->op == ir::Op::kText ? test.operand(0)->name : "");
  return is_met(test, QEL_LOOP(context, alike, name, a, static_cast<int64_t>(test.comparison), b));
}

}  // namespace

Val pack(const Integer& integer) {
  return integer.known ? select(*integer.known, integer.value, abi::kNoValue) : integer.value;
}

Integer unpack(const ir::NodePtr& measure, Val packed) {
  if (!ir::may_be_unknown(measure)) return {packed};
  return {packed, packed != abi::kNoValue};
}

std::optional<Val> both(std::optional<Val> a, std::optional<Val> b) {
  if (a && b) return *a & *b;
  return a ? a : b;
}

void note_unless(Context& context, Val known) {
  const Place uncertain = field(context.code().argument(), offsetof(abi::Batch, uncertain));
  uncertain.set(uncertain.get() | as_integer(!known));
}

Integer integer_of(Context& context, const ir::NodePtr& measure) {
  using enum ir::Op;
  if (const LoopScope::Hoisted* hoisted = context.loops().find(measure)) {
    if (!hoisted->each) return hoisted->held;
    return {element(*hoisted->each, context.loops().turns.at(0).position).get()};
  }
  const bool in_loop = measure->free_events != 0;
  switch (measure->op) {
    case kValue: return {context.code().constant(measure->term.constant().numerator())};
    case kTime: return {context.cells(measure->term)};
    case kAttribute: return read_aspect(context, *measure);
    case kTally: return {count_set(context, measure->operand())};
    case kLast: return measure_extent(context, measure);
    case kDuration: return in_loop ? measure_extent(context, measure) : by_stack(context, measure);
    case kFirst:
      return in_loop ? seek_first(context, measure->operand()) : by_stack(context, measure);
    case kIf: return choose_integer(context, measure);
    case kAdd:
    case kSubtract:
    case kAbs:
    case kLeast:
    case kGreatest: return combine_integers(context, *measure);
    case kShared:
    case kCount:
    case kAggregate: return by_stack(context, measure);
    case QEL_ANY_LOGIC:
    case kHolds:
    case kUntil:
    case kSearch:
    case kReadings:
    case kCovariate:
    case kMultiply:
    case kDivide:
    case kText:
    case kInSession:
    case kBetween:
    case kPortion:
    case kRows:
    case QEL_ANY_SET:
    case QEL_ANY_EVENT:
    case QEL_ANY_INPUT:
    case QEL_ANY_TEST:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE: break;
  }
  throw std::logic_error("the measure is no integer");
}

std::optional<Val> read_stored(Context& context, const ir::NodePtr& measure) {
  Code& code = context.code();
  if (measure->op == ir::Op::kText)
    return QEL_LOOP(context, text, context.new_slot(), code.text(measure->text));
  if (measure->op == ir::Op::kCovariate) {
    return QEL_LOOP(context, covariate, context.new_slot(), code.text(measure->name));
  }
  if (measure->op != ir::Op::kAttribute || measure->aspect > ir::Aspect::kLabel)
    return std::nullopt;
  const EventRef event = find_event(context, measure->operand());
  return QEL_LOOP(context, attribute, context.new_slot(), event.set,
                  pack({event.position, event.exists}),
                  measure->aspect == ir::Aspect::kLabel ? Val() : code.text(measure->name));
}

Val surely_holds(Context& context, const ir::NodePtr& condition) {
  Val holds;
  context.scoped([&] {
    holds = holds_at(context, condition->op == ir::Op::kReadings ? condition->operand() : condition,
                     false, context.code().constant(0));
  });
  return holds;
}

bool push_event_measure(Context& context, const ir::NodePtr& measure) {
  const ir::Op op = measure->op;
  const LoopScope::Hoisted* hoisted = context.loops().find(measure);
  const bool is_own = op >= ir::Op::kLast && op != ir::Op::kBetween;
  if (hoisted == nullptr && measure->free_events == 0 && !is_own) return false;
  if (ir::scale_of(measure) != ir::Scale::kStack && (hoisted != nullptr || !ir::is_loop(op))) {
    push_integer(context, measure);
  } else if (hoisted != nullptr) {
    QEL_LOOP(context, restore, hoisted->held.value);
  } else {
    return push_fraction(context, measure);
  }
  return true;
}

std::optional<Val> decide_event_test(Context& context, const ir::NodePtr& test) {
  if (test->op == ir::Op::kAlike) return decide_likeness(context, *test);
  if (test->op == ir::Op::kHasName)
    return QEL_LOOP(context, has_name, context.new_slot(), context.code().text(test->name)) != 0;
  if (test->op == ir::Op::kJudged) {
    const Val time = test->operands.size() == 2
                         ? time_of(find_event(context, test->operand(1)).start())
                         : context.batch_field(offsetof(abi::Batch, observation));
    return holds_at(context, test->operand(), false, time);
  }
  if (test->free_events == 0) return std::nullopt;
  const ir::Scale scale = ir::scale_of(test->operand(0));
  if (scale == ir::Scale::kStack || scale != ir::scale_of(test->operand(1))) return std::nullopt;
  const Integer a = integer_of(context, test->operand(0));
  const Integer b = integer_of(context, test->operand(1));
  const Val holds = compare_integers(a.value, test->comparison, b.value);
  const std::optional<Val> known = both(a.known, b.known);
  if (!known) return holds;
  note_unless(context, *known);
  return test->unknown == ir::Unknown::kTrue ? holds | !*known : holds & *known;
}

}  // namespace qel::codegen
