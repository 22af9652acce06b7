#include "ir/rewrite.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/build.h"
#include "ir/cases.h"

namespace qel::ir {

void check_size(const NodePtr& node) {
  if (node->size > kMostNodes) {
    throw LimitError(fmt::format("the formula expands to more than {} operators", kMostNodes));
  }
}

NodePtr map_operands(const NodePtr& node, const std::function<NodePtr(const NodePtr&)>& rewrite) {
  // Most passes leave most nodes as they are.
  std::vector<NodePtr> operands;
  for (size_t i = 0; i < node->operands.size(); ++i) {
    NodePtr rewritten = rewrite(node->operand(i));
    if (rewritten == node->operand(i)) continue;
    if (operands.empty()) operands = node->operands;
    operands[i] = std::move(rewritten);
  }
  return operands.empty() ? node : with_operands(node, std::move(operands));
}

NodePtr bottom_up(const NodePtr& node, const std::function<NodePtr(const NodePtr&)>& rewrite) {
  return rewrite(
      map_operands(node, [&](const NodePtr& operand) { return bottom_up(operand, rewrite); }));
}

void for_each_node(const NodePtr& node, const std::function<void(const NodePtr&)>& visit) {
  visit(node);
  for (const NodePtr& operand : node->operands) for_each_node(operand, visit);
}

bool contains(const NodePtr& node, Op op) {
  return node->op == op ||
         std::ranges::any_of(node->operands, [&](const NodePtr& n) { return contains(n, op); });
}

NodePtr unary(Op op, NodePtr operand) { return make({.op = op, .operands = {std::move(operand)}}); }

NodePtr substitute(const NodePtr& node, uint32_t variable, const Term& value) {
  if (!node->uses(variable)) return node;
  const auto replace = [&](Term& term) {
    term = term.substitute(Symbol::variable(variable), value);
  };
  Node copy = *node;
  for (NodePtr& operand : copy.operands) operand = substitute(operand, variable, value);
  replace(copy.term);
  replace(copy.range.low);
  if (copy.range.high) replace(*copy.range.high);
  std::ranges::for_each(copy.values, replace);
  switch (copy.op) {
    case Op::kShift: return shift(copy.operand(), copy.term);
    case Op::kWithin: return somewhere(copy.operand(), copy.range);
    case Op::kCompare: return compare(copy.term, copy.comparison, Term());
    case Op::kExists: return make(std::move(copy));
    case Op::kTrue:
    case Op::kFalse:
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr:
    case QEL_ANY_OPAQUE:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA: break;
  }
  return with_operands(node, std::move(copy.operands));
}

bool is_formula(Op op) { return sort_of(op) == Sort::kFormula; }

bool is_measure(Op op) { return sort_of(op) == Sort::kMeasure; }

bool is_timeless(const NodePtr& node) {
  switch (node->op) {
    case Op::kTrue:
    case Op::kFalse:
    case Op::kCompare:
    case Op::kTest:
    case Op::kTextTest:
    case Op::kAlike:
    case Op::kJudged:
    case Op::kHasName: return true;
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr: return std::ranges::all_of(node->operands, is_timeless);
    case Op::kShift:
    case Op::kWithin:
    case Op::kExists:
    case Op::kHolds:
    case Op::kUntil:
    case Op::kSearch:
    case Op::kShared:
    case QEL_ANY_INPUT:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA: break;
  }
  return false;
}

bool is_label(const NodePtr& node) {
  return node->op == Op::kLabel || node->op == Op::kWildcard || node->op == Op::kRecorded ||
         node->op == Op::kLiteral;
}

}  // namespace qel::ir
