#include "ir/passes/resolve_unknowns.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/cases.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

NodePtr resolve_operands(const NodePtr& node, bool hopeful) {
  return map_operands(node, [&](const NodePtr& n) { return resolve_unknowns(n, hopeful); });
}

// The doubtful formula whose maximal intervals an event set narrows, if there is one.
NodePtr doubtful_source(const NodePtr& set) {
  if (set->op == Op::kEvents) return nullptr;
  if (set->op != Op::kRuns) return doubtful_source(set->operand());
  return may_be_unknown(set->operand()) ? set->operand() : nullptr;
}

NodePtr count_runs(const NodePtr& formula) { return unary(Op::kCount, unary(Op::kRuns, formula)); }

// True if the formula is nowhere unknown. Only then are its maximal intervals known.
NodePtr is_settled(const NodePtr& formula) {
  const NodePtr doubt =
      all_of({resolve_unknowns(formula, true), negate(resolve_unknowns(formula, false))});
  return make({.op = Op::kTest,
               .operands = {count_runs(doubt), make({.op = Op::kValue})},
               .comparison = Comparison::kEqual});
}

NodePtr resolve_membership(const NodePtr& node, bool hopeful) {
  NodePtr holds = resolve_operands(node, hopeful);
  const NodePtr source = doubtful_source(node->operand());
  if (!source) return holds;
  const NodePtr settled = is_settled(source);
  if (!hopeful) return all_of({settled, holds});
  return any_of({holds, all_of({negate(settled), resolve_unknowns(source, true)})});
}

NodePtr resolve_measure(const NodePtr& node) {
  if (!may_be_unknown(node->operand())) return node;
  // The hopeful reading holds at more times, so its `first` is the lower end of the range.
  const bool falls = node->op == Op::kFirst;
  NodePtr range =
      make({.op = Op::kBetween,
            .operands = {resolve_operands(node, falls), resolve_operands(node, !falls)}});
  const NodePtr source = node->op == Op::kCount ? doubtful_source(node->operand()) : nullptr;
  if (!source) return range;
  // The divisor is 1 if settled, and else 0, which makes the count unknown.
  return make({.op = Op::kDivide, .operands = {range, count_runs(is_settled(source))}});
}

NodePtr with_reading(Node node, bool hopeful) {
  node.unknown = hopeful ? Unknown::kTrue : Unknown::kFalse;
  return make(std::move(node));
}

NodePtr resolve_portion(const NodePtr& node) {
  const auto read = [&](bool hopeful) {
    return with_reading(*resolve_operands(node, hopeful), hopeful);
  };
  if (std::ranges::none_of(node->operands, may_be_unknown)) return node;
  const bool falls = node->aspect == Aspect::kStart;
  return make({.op = Op::kBetween, .operands = {read(falls), read(!falls)}});
}

NodePtr resolve_node(const NodePtr& node, bool hopeful) {
  switch (node->op) {
    case Op::kNot: return resolve_operands(node, !hopeful);
    case Op::kHolds: return resolve_membership(node, hopeful);
    case Op::kCount:
    case Op::kDuration:
    case Op::kFirst:
    case Op::kLast: return resolve_measure(node);
    case Op::kPortion: return resolve_portion(node);
    case Op::kIf:
      return with_operands(
          node, {both_readings(node->operand(0)), resolve_unknowns(node->operand(1), false),
                 resolve_unknowns(node->operand(2), false)});
    // gather_sets() has resolved all that is inside these.
    case Op::kTally:
    case Op::kAggregate:
    case Op::kRows: return node;
    case Op::kAmong: return with_reading(*node, hopeful);
    case Op::kAlike:
    case Op::kSpan:
    case Op::kOnEvent:
    case Op::kTest:
    case Op::kTextTest:
    case Op::kEvents: return with_reading(*resolve_operands(node, hopeful), hopeful);
    case Op::kTrue:
    case Op::kFalse:
    case Op::kAnd:
    case Op::kOr:
    case Op::kShift:
    case Op::kWithin:
    case Op::kExists:
    case Op::kCompare:
    case Op::kJudged:
    case Op::kHasName:
    case Op::kUntil:
    case Op::kSearch:
    case Op::kShared:
    case Op::kHoisted:
    case Op::kRuns:
    case Op::kNarrow:
    case Op::kLasting:
    case Op::kWhere:
    case Op::kStarts:
    case Op::kMerge:
    case Op::kSelect:
    case Op::kGroup:
    case Op::kStartingIn:
    case Op::kReadings:
    case Op::kValue:
    case Op::kCovariate:
    case Op::kAttribute:
    case Op::kText:
    case Op::kInSession:
    case Op::kBetween:
    case Op::kTime:
    case QEL_ANY_EVENT:
    case QEL_ANY_INPUT:
    case QEL_ANY_ARITHMETIC:
    case QEL_ANY_EDGE: break;
  }
  return resolve_operands(node, hopeful);
}

}  // namespace

NodePtr both_readings(const NodePtr& formula) {
  if (!may_be_unknown(formula)) return formula;
  return make({.op = Op::kReadings,
               .operands = {resolve_unknowns(formula, false), resolve_unknowns(formula, true)}});
}

NodePtr resolve_unknowns(const NodePtr& node, bool hopeful) {
  if (!may_be_unknown(node)) return node;
  NodePtr resolved = resolve_node(node, hopeful);
  check_size(resolved);
  return resolved;
}

}  // namespace qel::ir
