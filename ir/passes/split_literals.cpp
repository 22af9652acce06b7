#include "ir/passes/split_literals.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/cases.h"
#include "ir/passes/lower_edges.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

NodePtr split_under(const NodePtr& node, bool holds, std::vector<Literal>& literals) {
  switch (node->op) {
    case Op::kTest:
    case Op::kSpan: return node;
    case Op::kOnset:
    case Op::kOffset:
      if (!node->is_closed()) return split_under(lower_edges(node), holds, literals);
      [[fallthrough]];
    case Op::kLabel:
    case Op::kWildcard:
    case Op::kHolds: {
      const auto found = std::ranges::find_if(literals, [&](const Literal& literal) {
        return literal.holds == holds && same(literal.atom, node);
      });
      const auto index = static_cast<uint32_t>(found - literals.begin());
      if (found == literals.end()) literals.push_back({node, holds});
      return make({.op = Op::kLiteral, .name = node->name, .variable = index});
    }
    case Op::kRecorded:
    case Op::kClock:
    case Op::kTextTest:
    case Op::kAlike:
    case Op::kOnEvent:
    case Op::kJudged:
    case Op::kHasName:
    case Op::kJustBefore:
    case Op::kJustAfter:
    case Op::kUntil:
    case Op::kSearch:
    case Op::kLiteral:
    case Op::kShared:
    case Op::kAmong:
    case Op::kHoisted:
    case QEL_ANY_LOGIC:
    case QEL_ANY_BUT_FORMULA: break;
  }
  return map_operands(node, [&](const NodePtr& operand) {
    return split_under(operand, holds != (node->op == Op::kNot), literals);
  });
}

}  // namespace

NodePtr split_literals(const NodePtr& formula, std::vector<Literal>& literals) {
  return split_under(formula, true, literals);
}

}  // namespace qel::ir
