#include "ir/unknowns.h"

#include <algorithm>

#include "ir/cases.h"

namespace qel::ir {

bool may_be_unknown(const NodePtr& node) {
  switch (node->op) {
    case Op::kCovariate:
    case Op::kTextTest:
    case Op::kFirst:
    case Op::kLast:
    case Op::kPrevious:
    case Op::kNext:
    case Op::kInSession:
    case Op::kReadings:
    case Op::kBetween: return true;
    case Op::kPortion:
      if (node->aspect != Aspect::kLength) return true;
      break;
    case Op::kAttribute:
    case Op::kWhere: return node->unknown == Unknown::kOpen || may_be_unknown(node->operand());
    // A loop skips the events for which its other operands are unknown.
    case Op::kSelect:
    case Op::kGroup:
    case Op::kRows: return may_be_unknown(node->operand());
    case Op::kAggregate:
      return node->aggregate > Aggregate::kSum || may_be_unknown(node->operand());
    case Op::kEvents: return !node->conditions.empty() && node->unknown == Unknown::kOpen;
    case Op::kDivide:
      if (node->operand(1)->op != Op::kValue || !node->operand(1)->term.always_positive()) {
        return true;
      }
      [[fallthrough]];
    case Op::kHolds:
    case Op::kTest:
    case Op::kAlike:
    case Op::kJudged:
    case Op::kHasName:
    case Op::kUntil:
    case Op::kSearch:
    case Op::kShared:
    case Op::kRuns:
    case Op::kNarrow:
    case Op::kLasting:
    case Op::kStarts:
    case Op::kMerge:
    case Op::kStartingIn:
    case Op::kEach:
    case Op::kValue:
    case Op::kCount:
    case Op::kDuration:
    case Op::kAdd:
    case Op::kSubtract:
    case Op::kMultiply:
    case Op::kText:
    case Op::kIf:
    case Op::kAbs:
    case Op::kLeast:
    case Op::kGreatest:
    case Op::kTally:
    case Op::kTime:
    case QEL_ANY_LOGIC:
    case QEL_ANY_INPUT:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE: break;
  }
  return std::ranges::any_of(node->operands, may_be_unknown);
}

}  // namespace qel::ir
