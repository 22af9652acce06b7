#include "ir/passes/hoist_shifts.h"

#include "ir/build.h"
#include "ir/cases.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// Whether op(F @ x) equals op(F) @ x. For an operator that looks back it does not: it stops at time
// 0, and the shift moves that point.
bool commutes_with_shift(const NodePtr& node) {
  switch (node->op) {
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr:
    case Op::kExists:
    case Op::kJustAfter: return true;
    case Op::kWithin: return node->range.low.never_negative();
    case Op::kShift:
    case Op::kOnset:
    case Op::kOffset:
    case Op::kJustBefore:
    case Op::kUntil:
    case Op::kSearch:
    case QEL_ANY_BUT_FORMULA:
    case QEL_ANY_ATOM: break;
  }
  return false;
}

}  // namespace

NodePtr hoist_shift(const NodePtr& node) {
  if (node->is_closed() || !commutes_with_shift(node)) return node;
  std::optional<Term> shared;
  for (const NodePtr& operand : node->operands) {
    if (is_timeless(operand)) continue;
    if (operand->op != Op::kShift) return node;
    const Term part = operand->term.variable_part();
    shared = shared ? shared_part(*shared, part) : part;
  }
  if (!shared) return node;
  if (node->op == Op::kExists) shared = shared->substitute(Symbol::variable(node->variable), {});
  if (shared->is_zero()) return node;
  const NodePtr rest = map_operands(node, [&](const NodePtr& operand) {
    return is_timeless(operand) ? operand : shift(operand->operand(), operand->term - *shared);
  });
  return shift(rest, *shared);
}

NodePtr hoist_shifts(const NodePtr& node) { return bottom_up(node, hoist_shift); }

}  // namespace qel::ir
