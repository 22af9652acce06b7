#include "codegen/measures.h"

#include <algorithm>
#include <stdexcept>

#include "codegen/event_measures.h"
#include "codegen/events.h"
#include "codegen/lists.h"
#include "codegen/parts.h"
#include "codegen/signals.h"
#include "ir/build.h"
#include "ir/cases.h"

namespace qel::codegen {
namespace {

// A sum of counts needs no fractions.
bool is_count(const ir::NodePtr& measure) {
  return measure->op == ir::Op::kCount ||
         (measure->op == ir::Op::kAdd && std::ranges::all_of(measure->operands, is_count));
}

Val add_counts(Context& context, const ir::NodePtr& measure) {
  if (measure->op == ir::Op::kCount) return count_events(context, measure->operand());
  const Val first = add_counts(context, measure->operand(0));
  return first + add_counts(context, measure->operand(1));
}

Val measure_duration(Context& context, const ir::NodePtr& formula) {
  const Listing recorded = make_listing(context, ir::make({.op = ir::Op::kRecorded}));
  return QEL_KERNEL(context, duration, make_listing(context, formula).name(), recorded.name());
}

Val find_first(Context& context, const ir::NodePtr& formula) {
  if (is_listed(formula->op == ir::Op::kNot ? formula->operand() : formula))
    return QEL_KERNEL(context, first, make_listing(context, formula).name());
  const Place time = context.code().variable("time", Val(0));
  context.code().repeat("first", [&] {
    const Piece piece = ask(context, formula, false, time.get());
    time.set(piece.lo);
    return (!piece.holds()) & (piece.lo < abi::kFar);
  });
  return time.get();
}

void apply(Context& context, abi::Arithmetic arithmetic) {
  QEL_CALL(context, apply, static_cast<int64_t>(arithmetic));
}

// Until something unknown is met, the two readings are the same, and one will do.
void push_range(Context& context, const ir::Node& range) {
  push_measure(context, range.operand(0));
  const Place uncertain = field(context.code().argument(), offsetof(abi::Batch, uncertain));
  context.code().rarely(uncertain.get() != 0, [&] {
    push_measure(context, range.operand(1));
    apply(context, abi::Arithmetic::kBetween);
  });
}

void push_arithmetic(Context& context, const ir::Node& node, abi::Arithmetic arithmetic) {
  for (const ir::NodePtr& operand : node.operands) push_measure(context, operand);
  apply(context, arithmetic);
}

}  // namespace

void push_measure(Context& context, const ir::NodePtr& measure) {
  if (push_event_measure(context, measure)) return;
  Tables& tables = context.tables();
  const Val recording = context.recording();
  if (is_count(measure)) {
    QEL_CALL(context, push_count, add_counts(context, measure));
    return;
  }
  switch (measure->op) {
    case ir::Op::kShared: push_part(context, *measure); break;
    case ir::Op::kValue:
      QEL_CALL(context, push_value, recording, enroll(tables.values, measure->term));
      break;
    case ir::Op::kCovariate:
      QEL_CALL(context, push_covariate, recording, enroll(tables.covariates, {measure->name}));
      break;
    case ir::Op::kDuration:
      QEL_CALL(context, push_time, measure_duration(context, measure->operand()));
      break;
    case ir::Op::kFirst:
      QEL_CALL(context, push_time, find_first(context, measure->operand()));
      break;
    case ir::Op::kAdd: push_arithmetic(context, *measure, abi::Arithmetic::kAdd); break;
    case ir::Op::kSubtract: push_arithmetic(context, *measure, abi::Arithmetic::kSubtract); break;
    case ir::Op::kMultiply: push_arithmetic(context, *measure, abi::Arithmetic::kMultiply); break;
    case ir::Op::kDivide: push_arithmetic(context, *measure, abi::Arithmetic::kDivide); break;
    case ir::Op::kBetween: push_range(context, *measure); break;
    case QEL_ANY_LOGIC:
    case ir::Op::kHolds:
    case ir::Op::kUntil:
    case ir::Op::kSearch:
    case ir::Op::kReadings:
    case ir::Op::kCount:
    case ir::Op::kLast:
    case ir::Op::kAttribute:
    case ir::Op::kText:
    case ir::Op::kIf:
    case ir::Op::kAbs:
    case ir::Op::kLeast:
    case ir::Op::kGreatest:
    case ir::Op::kAggregate:
    case ir::Op::kInSession:
    case ir::Op::kTally:
    case ir::Op::kPortion:
    case ir::Op::kTime:
    case ir::Op::kRows:
    case QEL_ANY_SET:
    case QEL_ANY_EVENT:
    case QEL_ANY_INPUT:
    case QEL_ANY_TEST:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE: throw std::logic_error("the measure has no code");
  }
}

Val judge_test(Context& context, const ir::NodePtr& test) {
  for (const ir::NodePtr& operand : test->operands) push_measure(context, operand);
  return test->op == ir::Op::kTest
             ? QEL_CALL(context, test, static_cast<int64_t>(test->comparison))
             : QEL_CALL(context, test_covariate, context.recording(),
                        enroll(context.tables().covariates, {.attribute = test->name,
                                                             .comparison = test->comparison,
                                                             .text = test->text}));
}

Val decide_test(Context& context, const ir::NodePtr& test) {
  if (const std::optional<Val> holds = decide_event_test(context, test)) return *holds;
  const Val verdict = judge_test(context, test);
  return test->unknown == ir::Unknown::kTrue ? verdict != 0 : verdict == 1;
}

}  // namespace qel::codegen
